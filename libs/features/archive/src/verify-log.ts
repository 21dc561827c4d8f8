import { messageOf } from '@kulkutie/errors';
import type { EventLog, Position, StoredEvent } from '@kulkutie/event-log';
import { type Fault, type Findings, type Known, LogCheck } from './log-check';
import { type Seal, Sealer } from './seal';

export interface CheckOptions {
  /** An earlier seal that must still hold. */
  readonly seal?: Seal;
  readonly known?: Known;
  /** `share` is how much of the step is done, or NaN where the store cannot tell. */
  readonly onProgress?: (
    step: 'checked' | 'exported' | 'imported' | 'saved' | 'packed',
    events: number,
    share: number,
  ) => void;
}

const GAP: Fault = [
  'missing',
  'follows a gap in the numbering of the store: the event before it was removed',
];

export async function verifyLog(
  log: EventLog,
  { seal, known, onProgress }: CheckOptions = {},
): Promise<Findings> {
  const check = new LogCheck([seal], known);
  let events = 0;
  try {
    const size = await sizeOf(log);
    for await (const batch of readChecked(log, check)) {
      if (check.damage) break;
      events += batch.length;
      onProgress?.('checked', events, events / size);
    }
    return check.findings();
  } finally {
    check.close();
  }
}

/** For progress alone, so NaN where the log cannot tell. */
export async function sizeOf(log: EventLog, after?: Position): Promise<number> {
  return (await log.countAfter?.(after).catch(() => NaN)) ?? NaN;
}

/** A file that is too broken to open is a damaged log too, and no failure to look. */
export async function openAndVerify(
  open: () => Promise<EventLog>,
  options?: CheckOptions,
): Promise<Findings> {
  let log: EventLog;
  try {
    log = await open();
  } catch (error) {
    if (!isCorruption(error)) throw error;
    return { seal: new Sealer().seal, damage: { code: 'unreadable', message: messageOf(error) } };
  }
  return verifyLog(log, options).finally(() => log.close());
}

/** The log as it is now, however much is added meanwhile. Each batch has been through the check. */
export async function* readChecked(
  log: EventLog,
  check: LogCheck,
  after?: Position,
): AsyncIterable<StoredEvent[]> {
  try {
    const end = (await log.last('hashed'))?.position ?? '';
    let previous = after;
    for await (const read of log.readAll(after, { parts: 'stored' })) {
      const batch = read.filter(({ position }) => position <= end);
      for (const event of batch) {
        if (after && event.revision > 0 && !check.seen.headOf(event.stream))
          await recall(log, check, event.stream, event.revision - 1);
        check.add(event, log.hasGap?.(previous, event.position) ? GAP : undefined);
        previous = event.position;
      }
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
