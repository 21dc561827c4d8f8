import type { EventLog, Position, StoredEvent } from '@kulkutie/event-log';
import { messageOf } from '@kulkutie/settings';
import { type Fault, type Findings, LogCheck } from './log-check';
import type { Seal } from './seal';

export interface CheckOptions {
  /** An earlier seal that must still hold. */
  readonly seal?: Seal;
  readonly onProgress?: (step: 'checked' | 'exported' | 'imported', events: number) => void;
}

const GAP: Fault = [
  'missing',
  'follows a gap in the numbering of the store: the event before it was removed',
];

export async function verifyLog(log: EventLog, { seal, onProgress }: CheckOptions = {}): Promise<Findings> {
  const check = new LogCheck(seal);
  let events = 0;
  try {
    for await (const batch of readChecked(log, check)) {
      if (check.damage) break;
      events += batch.length;
      onProgress?.('checked', events);
    }
    return check.findings();
  } finally {
    check.close();
  }
}

/** The log as it is now, however much is added meanwhile. Each batch has been through the check. */
export async function* readChecked(log: EventLog, check: LogCheck): AsyncIterable<StoredEvent[]> {
  try {
    const end = (await log.last())?.position ?? '';
    let previous: Position | undefined;
    for await (const read of log.readAll()) {
      const batch = read.filter(({ position }) => position <= end);
      for (const event of batch) {
        check.add(event, log.hasGap?.(previous, event.position) ? GAP : undefined);
        previous = event.position;
      }
      yield batch;
      if (batch.length < read.length) return;
    }
  } catch (error) {
    if (!String((error as { code?: unknown }).code).startsWith('SQLITE_CORRUPT')) throw error;
    const message = `the log cannot be read past event ${check.sealer.events}: ${messageOf(error)}`;
    check.damage ??= { code: 'unreadable', message };
  }
}
