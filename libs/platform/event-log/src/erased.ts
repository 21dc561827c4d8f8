import type { Fault } from '@kulkutie/basics';
import {
  ERASURE_STREAMS,
  type LogEvent,
  REJECTED,
  type Rejection,
  TRIAL_MESSAGE,
  type TrialMessage,
} from '@kulkutie/contracts';
import {
  definitionOf,
  type ErasedEvent,
  type Erasure,
  INPUT_KINDS,
  kindOfType,
  typeOfKind,
} from '@kulkutie/kinds';
import type { EventLog, SealedEvent, StoredEvent } from './event-log.port';
import { hashOf, unseal } from './hash-chain';
import { hasOriginalInMeta } from './old-formats/upcast';

export const ERASURE = typeOfKind('erasure');

export const KINDS_WITH_TEXT = INPUT_KINDS.filter((kind) => definitionOf(kind).withoutFreeText);
export const TYPES_WITH_TEXT = [...KINDS_WITH_TEXT.map(typeOfKind), REJECTED, TRIAL_MESSAGE];

/** A store is written anew only while that holds up its writers for about a second. */
export const MAX_REWRITE_BYTES = 64 * 1024 * 1024;

/** A fault quotes what was sent, and even a field's name can be the sender's text. */
function withoutQuotes(faults: readonly Fault[]): Fault[] {
  return faults.map(({ code }) => ({ code, field: '', message: '' }));
}

/** An event's data without its free text. Undefined for a type that has none. */
export function dataWithoutText(type: string, data: unknown): object | undefined {
  if (type === REJECTED || type === TRIAL_MESSAGE) {
    const { errors, warnings } = data as Partial<Rejection> & TrialMessage;
    return {
      ...(data as object),
      errors: errors && withoutQuotes(errors),
      warnings: withoutQuotes(warnings),
    };
  }
  const kind = kindOfType(type);
  return kind && definitionOf(kind).withoutFreeText?.(data);
}

/** What an erasure leaves of an event. Undefined for a type that has no free text. */
export function withoutText({ type, data, meta }: LogEvent): Pick<LogEvent, 'data' | 'meta'> | undefined {
  const plain = dataWithoutText(type, data);
  if (!plain) return undefined;
  const { origin } = meta;
  return {
    data: plain,
    meta: origin?.warnings
      ? { ...meta, origin: { ...origin, warnings: withoutQuotes(origin.warnings) } }
      : meta,
  };
}

/** An event of format 1 or 2 whose text is gone, so that its hash can be checked only by its erasure. */
export const isRemains = ({ meta }: SealedEvent): boolean => meta.includes('"erased":{');

/** Whether a stored message still has its original or free text, in any format. */
export const hasText = (event: StoredEvent): boolean =>
  event.attachments !== undefined || hasOriginalInMeta(event);

/** Whether a stored message has or had them inside its hash. A new one may lack attachments too. */
export const isOldFormat = (event: StoredEvent): boolean => hasOriginalInMeta(event) || isRemains(event);

/** How an erasure names an event. Give it the event as it is stored afterwards. */
export function erasedEntry(event: SealedEvent): ErasedEvent {
  const { id, stream, revision, hash } = event;
  return { id, stream, revision, remains: isRemains(event) ? hashOf(event, hash) : undefined };
}

export async function erasuresIn(
  log: Pick<EventLog, 'read'>,
  streams: readonly string[] = Object.values(ERASURE_STREAMS),
): Promise<LogEvent<Erasure>[]> {
  const read = await Promise.all(streams.map((stream) => log.read(stream)));
  return read.flat().map((event) => unseal<Erasure>(event));
}

/** The events that some erasures name. The first to name one stands, so a later one cannot vouch for an edit. */
export class ErasedEvents {
  private readonly entries = new Map<string, ErasedEvent>();

  constructor(erasures: readonly { readonly data: Erasure }[]) {
    for (const entry of erasures.flatMap(({ data }) => data.events))
      if (!this.entries.has(entry.id)) this.entries.set(entry.id, entry);
  }

  has(id: string): boolean {
    return this.entries.has(id);
  }

  /** Whether the event, as it is stored, is what its erasure left. */
  explain(event: SealedEvent): boolean {
    const entry = this.entries.get(event.id);
    return entry !== undefined && entry.remains === erasedEntry(event).remains;
  }
}
