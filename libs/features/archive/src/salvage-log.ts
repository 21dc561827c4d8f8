import type { EventLog, LogDamage, OpenOptions } from '@kulkutie/event-log';
import { eventLine, headerLine, sealLine } from './export-format';
import { type Findings, LogCheck } from './log-check';
import { type Loss, Mender } from './mender';
import { TimesDigest } from './seal';
import { type CheckOptions, sizeOf } from './verify-log';

export interface Salvage extends Findings {
  /** The parts of the store that could not be read. */
  readonly unreadable: readonly string[];
  readonly lost: readonly Loss[];
  /** How many saved events have a new hash. */
  readonly rewritten: number;
}

/** Hands `write` an export of all that the log still holds, mended so that it passes every check. */
export async function salvageLog(
  open: (onDamage: OpenOptions['onDamage']) => Promise<EventLog>,
  write: (text: AsyncIterable<string>) => Promise<void>,
  { onProgress }: CheckOptions = {},
): Promise<Salvage> {
  const check = new LogCheck();
  const mender = new Mender(check.seen);
  const unreadable: string[] = [];
  const log = await open(({ message, lostEvents }: LogDamage) => {
    unreadable.push(message);
    for (const place of lostEvents?.() ?? []) mender.lose(place, 'unreadable');
  });
  async function* text(): AsyncIterable<string> {
    const times = new TimesDigest();
    const size = await sizeOf(log);
    yield headerLine();
    for await (const batch of log.readAll(undefined, { parts: 'stored' })) {
      let lines = '';
      for (const read of batch) {
        const event = mender.mend(read);
        if (!event) continue;
        check.add(event);
        times.add(event);
        lines += eventLine(event);
      }
      yield lines;
      onProgress?.('saved', check.sealer.events, check.sealer.events / size);
    }
    if (!check.damage) yield sealLine(check.sealer.seal, times.hex());
  }
  try {
    await write(text());
    return { ...check.findings(), unreadable, lost: mender.lost, rewritten: mender.rewritten };
  } finally {
    check.close();
    await log.close();
  }
}
