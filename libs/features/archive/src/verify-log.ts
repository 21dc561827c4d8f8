import { messageOf } from '@kulkutie/errors';
import { archiveOf, type EventLog, numberAt, type Position, type StoredEvent } from '@kulkutie/event-log';
import { ArchivedMeanwhile, type ArchivedPart } from './archived-part';
import { type Findings, GAP, type Known, LogCheck } from './log-check';
import { type Seal, Sealer, type SealerState } from './seal';

export interface CheckOptions {
  /** An earlier seal that must still hold. */
  readonly seal?: Seal;
  readonly known?: Known;
  /** `share` is how much of the step is done, or NaN where the store cannot tell. */
  readonly onProgress?: (
    step: 'checked' | 'exported' | 'imported' | 'saved' | 'packed' | 'archived' | 'removed',
    events: number,
    share: number,
  ) => void;
}

export async function verifyLog(
  log: EventLog,
  { seal, known, onProgress }: CheckOptions = {},
): Promise<Findings> {
  const check = new LogCheck([seal], known);
  try {
    check.begin(await archivedPartOf(log));
    const size = await sizeOf(log);
    for await (const _ of readChecked(log, check)) {
      if (check.damage) break;
      const { events } = check.sealer;
      onProgress?.('checked', events, events / size);
    }
    return check.findings();
  } finally {
    check.close();
  }
}

/** Undefined too where damage hides it. Reading the log then finds that. */
export async function archivedPartOf(log: EventLog): Promise<ArchivedPart | undefined> {
  const archive = await archiveOf(log).catch((error: unknown) =>
    isCorruption(error) || error instanceof SyntaxError ? undefined : Promise.reject(error),
  );
  if (!archive) return undefined;
  const { revision, sealer, kept, files } = archive;
  return {
    revision,
    sealer: sealer as SealerState,
    kept,
    files: files.map(({ name, last }) => ({ name, last })),
  };
}

/** Gives their numbers to the events that an archived log has up to its last gap. */
export function numbered(
  event: StoredEvent,
  previous: Position | undefined,
  { archived }: LogCheck,
): StoredEvent {
  const last = archived?.sealer.events;
  return last === undefined || numberAt(previous) > last
    ? event
    : { ...event, number: numberAt(event.position) };
}

/** For progress alone, so NaN where the log cannot tell. */
export async function sizeOf(log: EventLog, after?: Position): Promise<number> {
  return (await log.countAfter?.(after).catch(() => NaN)) ?? NaN;
}

/** A file that is too broken to open is a damaged log too, and no failure to look. */
export async function openAndVerify(
  open: () => Promise<EventLog>,
  options?: CheckOptions,
  verify = verifyLog,
): Promise<Findings> {
  let log: EventLog;
  try {
    log = await open();
  } catch (error) {
    if (!isCorruption(error)) throw error;
    return { seal: new Sealer().seal, damage: { code: 'unreadable', message: messageOf(error) } };
  }
  return verify(log, options).finally(() => log.close());
}

/** The log as it is now, however much is added meanwhile. Each batch has been through the check. */
export async function* readChecked(
  log: EventLog,
  check: LogCheck,
  after?: Position,
): AsyncIterable<StoredEvent[]> {
  try {
    let end = (await log.last('hashed'))?.position ?? '';
    const archived = check.archived ?? (await archivedPartOf(log));
    let previous = after;
    for await (const read of log.readAll(after, { parts: 'stored' })) {
      const wasDamaged = check.damage !== undefined;
      const batch: StoredEvent[] = [];
      for (const event of read.map((one, index) =>
        numbered(one, read[index - 1]?.position ?? previous, check),
      )) {
        // What was erased during the read has its erasure past the end.
        if (event.position > end && check.removals.takeNews())
          end = (await log.last('none'))?.position ?? end;
        if (event.position > end) break;
        batch.push(event);
        if (after && event.revision > 0 && !check.seen.headOf(event.stream))
          await recall(log, check, event.stream, event.revision - 1);
        check.add(event, !event.number && log.hasGap?.(previous, event.position) ? GAP : undefined);
        previous = event.position;
      }
      if (check.damage && !wasDamaged && (await archivedPartOf(log))?.revision !== archived?.revision)
        throw new ArchivedMeanwhile();
      yield batch;
      if (batch.length < read.length) return;
    }
  } catch (error) {
    if (!isCorruption(error)) throw error;
    const message = `the log cannot be read past event ${check.sealer.events}: ${messageOf(error)}`;
    check.damage ??= { code: 'unreadable', message };
  }
}

export async function recall(log: EventLog, check: LogCheck, stream: string, from: number): Promise<void> {
  const [earlier] = await log.read(stream, { from, limit: 1, parts: 'hashed' });
  if (earlier?.revision === from) check.recall(earlier);
}

function isCorruption(error: unknown): boolean {
  const { code, cause } = error as { code?: unknown; cause?: unknown };
  return /^SQLITE_(CORRUPT|NOTADB)/.test(String(code)) || (cause != null && isCorruption(cause));
}
