import { UserError } from '@kulkutie/errors';
import type { EventLog, Position } from '@kulkutie/event-log';
import { BadLine, type LastLine } from './export-format';
import { type ExportChain, ExportReader } from './export-reader';
import { type Damage, type Findings, LogCheck } from './log-check';
import { type Seal, sealText, TimesDigest } from './seal';
import { archivedPartOf, type CheckOptions, numbered } from './verify-log';

export interface ExportFindings extends Findings {
  readonly firstRulesHash?: string;
  /** How many events, but for the first rules, come before the first file. */
  readonly before: number;
}

/** An increment can be checked only on top of what came before it: the files before it, or else `base`. */
export async function verifyExport(
  chain: ExportChain,
  { seal, onProgress }: CheckOptions = {},
  base?: () => Promise<EventLog>,
): Promise<ExportFindings> {
  const reader = new ExportReader(chain);
  const check = new LogCheck([seal]);
  let times = new TimesDigest();
  let before: number | undefined;
  try {
    for await (const entry of reader.entries()) {
      if ('after' in entry) {
        if (before === undefined && entry.after)
          await addBase(check, entry.after, reader.name, base, onProgress);
        before ??= check.sealer.events - (check.sealer.firstRulesHash ? 1 : 0);
        check.begin(entry.archived);
        times = new TimesDigest();
      } else if ('digest' in entry) {
        check.damage = damageAtEnd(entry, check.sealer.seal, times, reader.place);
      } else {
        times.add(entry);
        check.add(entry);
        if (check.damage?.event) check.damage = atPlace(reader.place, check.damage);
        onProgress?.('checked', check.sealer.events, reader.share);
      }
      if (check.damage) break;
    }
  } catch (error) {
    if (!(error instanceof BadLine)) throw error;
    check.damage = { code: 'unreadable', message: `${reader.place} ${error.message}` };
  } finally {
    check.close();
  }
  return { ...check.findings(), firstRulesHash: check.sealer.firstRulesHash, before: before ?? 0 };
}

async function addBase(
  check: LogCheck,
  after: Seal,
  name: string,
  base: (() => Promise<EventLog>) | undefined,
  onProgress: CheckOptions['onProgress'],
): Promise<void> {
  if (after.events === 0) return;
  const refusal = (cause: string): UserError =>
    new UserError(`${name} holds only what came after event ${after.events} (${sealText(after)}), ${cause}`);
  if (!base) throw refusal('so name the backups before it too, oldest first');
  const log = await base();
  try {
    check.begin(await archivedPartOf(log));
    let previous: Position | undefined;
    read: for await (const batch of log.readAll(undefined, { parts: 'stored' })) {
      for (const stored of batch) {
        const event = numbered(stored, previous, check);
        if (check.sealer.events >= after.events && !check.isKept(event)) break read;
        check.add(event);
        previous = event.position;
      }
      onProgress?.('checked', check.sealer.events, check.sealer.events / after.events);
    }
  } finally {
    await log.close();
  }
  const { sealer } = check;
  if (sealer.events < after.events)
    throw refusal(`and the log has ${sealer.events} events: import the backups before it first`);
  if (sealer.seal.digest !== after.digest)
    throw refusal(
      "and the log's events up to there are others: it is another log, or was written to after the last import",
    );
  if (check.damage) throw refusal(`and the log is damaged before that: ${check.damage.message}`);
}

function damageAtEnd(last: LastLine, found: Seal, times: TimesDigest, place: string): Damage | undefined {
  if (last.digest !== found.digest || last.events !== found.events) {
    const message = `${place}: the ${found.events} events are not the ${last.events} that the last line seals: lines were removed, moved or rewritten`;
    return { code: 'seal', message };
  }
  if ((last.times ?? new TimesDigest().hex()) === times.hex()) return undefined;
  return {
    code: 'changed',
    message: `${place}: the times of recording are not those that the last line sums up`,
  };
}

function atPlace(place: string, damage: Damage): Damage {
  const hint =
    damage.code === 'changed' ? '. A tool that sorts keys or normalises text changes events too' : '';
  return { ...damage, message: `${place}: ${damage.message}${hint}` };
}
