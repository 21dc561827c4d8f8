import {
  ErasedEvents,
  erasuresIn,
  type EventLog,
  type LogDamage,
  numberAt,
  type OpenOptions,
  type Position,
  positionOf,
} from '@kulkutie/event-log';
import { eventLine, headerLine, sealLine } from './export-format';
import { type Findings, LogCheck } from './log-check';
import { type Loss, Mender } from './mender';
import { TimesDigest } from './seal';
import { archivedPartOf, type CheckOptions, numbered, sizeOf } from './verify-log';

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
  const unreadable: string[] = [];
  const log = await open(({ message, lostEvents }: LogDamage) => {
    unreadable.push(message);
    for (const place of lostEvents?.() ?? []) mender.lose(place, 'unreadable');
  });
  // Without its erasure, an erased event is saved as a damaged one.
  const mender = new Mender(check, new ErasedEvents(await erasuresIn(log).catch(() => [])));
  async function* text(): AsyncIterable<string> {
    const times = new TimesDigest();
    const size = await sizeOf(log);
    // Whatever is lost of the kept events, the rest are summed up anew.
    const archived = await archivedPartOf(log);
    check.begin(archived && { ...archived, kept: undefined });
    yield headerLine(undefined, check.archived);
    let previous: Position | undefined;
    for await (const batch of log.readAll(undefined, { parts: 'stored' })) {
      let lines = '';
      for (const read of batch) {
        const mended = mender.mend(read);
        if (!mended) continue;
        // The events after the archived part close ranks.
        const position = positionOf(Math.min(numberAt(mended.position), check.sealer.events + 1));
        const event = archived ? numbered({ ...mended, position }, previous, check) : mended;
        previous = event.position;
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
