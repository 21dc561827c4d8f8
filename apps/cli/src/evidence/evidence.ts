import { existsSync } from 'node:fs';
import {
  makePack,
  openSigningKey,
  packAsHtml,
  type PackSubject,
  packText,
  restartCheckpoints,
  signingKeyFile,
  verifierKeyText,
  withSignedTree,
} from '@kulkutie/evidence';
import type { Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
import { subjectOf, type Typed } from '../audit/audit';
import { withHistory } from '../audit/with-history';
import { startProgress } from '../progress';

export async function printPack(
  settings: Settings,
  typed: Typed,
  options: { from?: string; to?: string; html?: boolean },
): Promise<void> {
  const subject = subjectOf(typed, options) as PackSubject;
  const pack = await withHistory(settings, undefined, async (view, log, whole) =>
    signing(settings, await whole.countAfter?.(undefined), (onProgress) =>
      makePack({ settings, view, log, whole, onProgress }, subject),
    ),
  );
  if (pack) return void process.stdout.write(options.html ? packAsHtml(pack) : packText(pack));
  console.error('kulkutie: the log has nothing about this');
  process.exitCode = 1;
}

export async function printKey(settings: Settings): Promise<void> {
  // A mistyped folder must not get a key that signs nothing.
  if (!settings.evidenceKey && !existsSync(settings.data)) await (await openLog(settings)).close();
  console.log(await signing(settings, undefined, async () => verifierKeyText(openSigningKey(settings))));
}

export async function printCheckpoint(settings: Settings): Promise<void> {
  const log = await openLog(settings);
  try {
    const note = await signing(settings, await log.countAfter?.(undefined), (onProgress) =>
      withSignedTree(settings, log, ({ checkpoint }) => checkpoint, onProgress),
    );
    process.stdout.write(note);
  } finally {
    await log.close();
  }
}

export async function restart(settings: Settings): Promise<void> {
  const last = await restartCheckpoints(settings);
  const ended = last && `The series ${last.origin} ended at ${last.size} events. Its packs stay valid.`;
  console.log(`${ended ?? 'Nothing had been signed.'} The next checkpoint begins a new series.`);
}

/** Shows the tree's progress, and tells of a key that the work has made. */
async function signing<T>(
  settings: Settings,
  total: number | undefined,
  work: (onProgress: (events: number) => void) => Promise<T>,
): Promise<T> {
  const file = signingKeyFile(settings);
  const hadKey = existsSync(file);
  const progress = startProgress();
  try {
    return await work((events) =>
      progress.update(() => `hashing the log: ${events} events`, total && events / total),
    );
  } finally {
    progress.done();
    if (!hadKey && existsSync(file)) console.error(`kulkutie: made the private key ${file}; back it up`);
  }
}
