import { resolve } from 'node:path';
import { importLog } from '@kulkutie/archive';
import { finishInLog } from '@kulkutie/erasure';
import { erasuresIn, type EventLog, openLogOf } from '@kulkutie/event-log';
import { ImportMark, LogMark, type Settings } from '@kulkutie/settings';
import { withInputFiles } from './input-file';
import { type ArchiveOptions, checking, report } from './outcome';

export async function importFrom(
  settings: Settings,
  paths: readonly string[],
  options: ArchiveOptions,
): Promise<void> {
  const mark = new ImportMark(settings);
  const source = paths.map((path) => (path === '-' ? 'standard input' : resolve(path))).join(' ');
  const openLog = async (): Promise<EventLog> =>
    beforeWrites(await openLogOf(settings), () => mark.source === source || mark.set(source));
  const { seal, damage, checked, added, logSeal, archived } = await checking(options, (check) =>
    withInputFiles(paths, (files) => importLog(files, openLog, check)),
  );
  if (!damage && mark.source === source) {
    // What the folder knew was of the log that this one replaces.
    for (const name of ['newest', 'erased'] as const) new LogMark(settings, name).set(undefined);
    new LogMark(settings, 'seal').set(logSeal);
    mark.clear();
  }
  if (!damage) await eraseAgain(settings);
  const summary = !damage
    ? `imported ${added} events; the log already had ${seal.events - added - (archived?.absent ?? 0)}`
    : checked === 'file'
      ? 'the file is DAMAGED, so nothing was imported'
      : `imported ${added} events, but the log is DAMAGED or was written to meanwhile`;
  report({ seal, damage, archived, summary, more: { added } }, options);
}

/** An older backup has the text that a later one's erasure names. */
async function eraseAgain(settings: Settings): Promise<void> {
  const log = await openLogOf(settings);
  const { left } = await finishInLog(log, await erasuresIn(log)).finally(() => log.close());
  if (left) console.error(`kulkutie: erased text may remain in ${left}; run \`kulkutie erase again\``);
}

/** An import that is refused writes nothing, and so must leave no mark. */
function beforeWrites(log: EventLog, action: () => unknown): EventLog {
  const append = log.append.bind(log);
  log.append = (appends) => {
    if (appends.length > 0) action();
    return append(appends);
  };
  return log;
}
