import { JUDGED_KINDS } from '@kulkutie/announcing';
import { CAUSE_KINDS } from '@kulkutie/conflicts';
import {
  type Checkpoint,
  checkpointStream,
  type Deliveries,
  DELIVERIES_STREAM,
  type EventRef,
  REJECTED,
  REJECTIONS,
} from '@kulkutie/contracts';
import { type EventLog, type Position, positionBefore, type StoredEvent, unseal } from '@kulkutie/event-log';
import { type Kind, kindOfType } from '@kulkutie/kinds';

/** A service or destination that has work left in the log. */
export interface Laggard {
  readonly name: string;
  /** It has dealt with the log up to here. Empty for its start. */
  readonly position: Position;
  /** When the first event that it has yet to read was recorded. */
  readonly since: number;
}

export interface Unread {
  /** The one that is furthest behind. */
  readonly laggard?: Laggard;
  /** The events by which readers find their places again. */
  readonly places: readonly EventRef[];
}

interface Reader {
  readonly name: string;
  readonly place: EventRef | null | undefined;
  /** Where it starts if it has no place. */
  readonly start?: Position;
  reads(type: string): boolean;
}

const FOLLOWERS: Record<string, readonly Kind[]> = { miku: JUDGED_KINDS, conflicts: CAUSE_KINDS };

/** What the log must keep for its readers. A follower with no checkpoint starts from `retainedFrom`. */
export async function unreadIn(log: EventLog, retainedFrom: number): Promise<Unread> {
  const readers = await readersOf(log, retainedFrom);
  let laggard: Laggard | undefined;
  for (const { name, place, start, reads } of readers) {
    const [at] = place ? await log.read(place.stream, { from: place.revision, limit: 1, parts: 'none' }) : [];
    const position = at?.position ?? start ?? '';
    if (laggard && laggard.position <= position) continue;
    const next = await firstAfter(log, position, reads);
    if (next) laggard = { name, position, since: next.recordedAt };
  }
  return { laggard, places: readers.flatMap(({ place }) => place ?? []) };
}

async function readersOf(log: EventLog, retainedFrom: number): Promise<Reader[]> {
  const lastOf = async <Data>(stream: string): Promise<Data | undefined> => {
    const [event] = await log.read(stream, { backwards: true, limit: 1 });
    return event && unseal<Data>(event).data;
  };
  const isRouted = (type: string): boolean => type === REJECTED || kindOfType(type) !== undefined;
  const { through, behind = {} } = (await lastOf<Deliveries>(DELIVERIES_STREAM)) ?? {};
  const readers: Reader[] = [{ name: 'routing', place: through, reads: isRouted }];
  for (const [name, place] of Object.entries(behind))
    readers.push({
      name: name === REJECTIONS ? 'routing' : `the destination ${name}`,
      place,
      reads: isRouted,
    });
  for (const [name, kinds] of Object.entries(FOLLOWERS)) {
    const place = (await lastOf<Checkpoint>(checkpointStream(name)))?.through;
    const start = place ? undefined : await positionBefore(log, retainedFrom);
    readers.push({ name, place, start, reads: (type) => kinds.some((kind) => kind === kindOfType(type)) });
  }
  return readers;
}

async function firstAfter(
  log: EventLog,
  position: Position,
  reads: Reader['reads'],
): Promise<StoredEvent | undefined> {
  for await (const events of log.readAll(position || undefined, { parts: 'none' })) {
    const found = events.find(({ type, imported }) => !imported && reads(type));
    if (found) return found;
  }
  return undefined;
}
