import { hash } from 'node:crypto';
import type { Fault } from '@kulkutie/basics';

/** The sender name of the Digitraffic connector. */
export const CONNECTOR_SENDER = 'digitraffic';
/** Under this name the platform sends a notification again, once the register places it at more stations. */
export const PLACING_SENDER = 'kulkutie-placing';

export interface EarlierEvent {
  readonly id: string;
  readonly sender?: string;
  /** 0 where the rule knows no versions. */
  readonly version: number;
  /** What the rule keeps of it: JSON text, a digest, or nothing where the key alone shows equality. */
  readonly data: string;
  /** Its free text has been erased, so a copy is compared without that. */
  readonly erased?: boolean;
}

/** A key's current event: the highest version up to `atMost`, and of equal versions the last to come. */
export type FindEarlier = (key: string, atMost?: number) => EarlierEvent | undefined;

export type Admission =
  | { readonly status: 'accepted'; readonly data: unknown; readonly warnings?: Fault[] }
  | { readonly status: 'duplicate'; readonly id: string; readonly warnings?: Fault[] }
  | { readonly status: 'rejected'; readonly errors: Fault[] };

/** How a checked message compares with the events already in its stream. */
export interface DuplicateRule<Value> {
  /** What `admit` can find a logged event by, from its data as JSON text. */
  indexEntry(json: string): {
    readonly key: string;
    readonly version: number;
    readonly data: string;
    /** A second key for the same event. */
    readonly alias?: { readonly key: string; readonly data: string };
  };
  admit(value: Value, earlier: FindEarlier, sender?: string): Admission;
}

/** A message repeats only the current value of its key, so that A, B, A ends at A. */
export function currentValueOnly<Value>(keyOf: (value: Value) => string): DuplicateRule<Value> {
  return {
    indexEntry: (data) => ({ key: keyOf(JSON.parse(data) as Value), version: 0, data }),
    admit(data, earlier) {
      const current = earlier(keyOf(data));
      return current?.data === JSON.stringify(data)
        ? { status: 'duplicate', id: current.id }
        : { status: 'accepted', data };
    },
  };
}

/** For a stream of one thing's versions. They are many and large, so none is parsed: `version` precedes free text. */
export function versionEntry(data: string): ReturnType<DuplicateRule<unknown>['indexEntry']> {
  return { key: '', version: Number(/"version":(\d+)/.exec(data)?.[1] ?? 0), data };
}

export function digestOf(json: string): string {
  return hash('sha256', json, 'base64url').slice(0, 22);
}
