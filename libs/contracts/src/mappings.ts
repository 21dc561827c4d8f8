/** `MappingChanged`, in the stream `mappings`. */
export const MAPPING_CHANGED = 'kulkutie.mapping.v1';
export const MAPPINGS_STREAM = 'mappings';

export interface MappingRequest {
  readonly sender: string;
  readonly kind: string;
  /** JSONata. Absent for a removal. */
  readonly text?: string;
  /** Who asks. */
  readonly by?: string;
}

export interface MappingChanged extends MappingRequest {
  /** From 1, for each sender and kind. */
  readonly version: number;
  /** It holds for what the sender's queue took after this time, so that a retry gets the same mapping. */
  readonly after: string;
}

/** A change, with its event's ID. */
export type Mapping = MappingChanged & { readonly id: string };
export type MappingRef = Pick<Mapping, 'id' | 'version'>;

/** The last change for that sender and kind, if there is one, and whether the request made it. */
export interface MappingAnswer {
  readonly mapping?: Mapping;
  readonly isNew: boolean;
}

/** Of one sender's changes, in their order: the last that holds for a message received at `at`. It may be a removal. */
export function changeAt(changes: readonly Mapping[], kind: string, at: number): Mapping | undefined {
  return changes.findLast((change) => change.kind === kind && Date.parse(change.after) < at);
}
