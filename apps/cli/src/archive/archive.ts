import { resolve } from 'node:path';
import { archiveLog, type ArchiveResult, namesOf } from '@kulkutie/archive';
import { finishInFiles } from '@kulkutie/erasure';
import { UserError } from '@kulkutie/errors';
import { erasuresIn, type EventLog, openLogOf, type Shrinking } from '@kulkutie/event-log';
import { peaksForArchive } from '@kulkutie/evidence';
import { retentionMillis } from '@kulkutie/nats';
import { openSharedModels } from '@kulkutie/read-models';
import type { Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
import { pastMomentOf } from '../typed-values';
import { whoActs } from '../who-acts';
import { knownOf } from './last-seal';
import { type ArchiveOptions, checking, megabytes } from './outcome';

const CANNOT_REMOVE =
  'EventStoreDB cannot replace an event, so nothing was removed from the log. To shrink it, move it with ' +
  '`kulkutie export | kulkutie import --log-url postgres://…`, and archive there into the same folder';

export async function archive(
  settings: Settings,
  path: string,
  options: ArchiveOptions & { before: string },
): Promise<void> {
  const before = pastMomentOf('--before', options.before);
  const [folder, by] = [resolve(path), await whoActs(settings)];
  // The log must exist. The second opening marks one of an earlier format, as a start does.
  await (await openLog(settings)).close();
  const log = await openLogOf(settings);
  const { shrinking, ...result } = await checking(options, async ({ onProgress }) => ({
    ...(await archiveLog(log, {
      folder,
      before,
      by,
      now: Date.now(),
      retentionMillis: retentionMillis(settings),
      known: knownOf(settings),
      tree: (events) => peaksForArchive({ ...settings, archive: folder }, log, events),
      erase: async (files) => finishInFiles(folder, files, await erasuresIn(log)),
      onProgress,
    })),
    shrinking: await shrink(settings, log),
  })).finally(() => log.close());
  const { files, removed, laggard, missing } = result;
  const json = {
    files,
    removed,
    unreadBy: laggard?.name,
    missing: missing.map(({ name }) => name),
    ...shrinking,
  };
  console.log(options.json ? JSON.stringify(json) : linesOf(folder, result, shrinking).join('\n'));
  if (!log.thin) throw new UserError(CANNOT_REMOVE);
}

async function shrink(settings: Settings, log: EventLog): Promise<Shrinking | undefined> {
  // Opening them removes what the log has lost. A running api does the same for its own.
  (await openSharedModels(settings, log))?.close();
  return log.shrink?.();
}

function linesOf(
  folder: string,
  { files, removed, laggard, missing }: ArchiveResult,
  size?: Shrinking,
): string[] {
  const lines = files.map(({ name, first, last }) => `wrote ${name}: events ${first} to ${last}`);
  if (files.length === 0) lines.push('the archive has all that was recorded before then');
  if (size)
    lines.push(
      `removed ${removed} events; the log went from ${megabytes(size.bytesBefore)} to ${megabytes(size.bytesAfter)}`,
    );
  if (size?.inUse && removed > 0)
    lines.push('new events get the freed room; to shrink the file, stop the platform and run this again');
  if (laggard)
    lines.push(`the log keeps what ${laggard.name} may not have read yet, until this is run again`);
  if (missing.length > 0)
    lines.push(`the log keeps what it has of ${namesOf(missing)}, which ${folder} lacks`);
  return lines;
}
