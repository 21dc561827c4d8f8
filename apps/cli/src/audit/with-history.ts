import type { EventLog } from '@kulkutie/event-log';
import { openReadModels, timeLeft, type View } from '@kulkutie/read-models';
import type { Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
import { startProgress } from '../progress';

/** Runs a command's work on the log, and on read models that are level with it. */
export async function withHistory<T>(
  settings: Settings,
  asOf: number | undefined,
  work: (view: View, log: EventLog) => Promise<T>,
): Promise<T> {
  const log = await openLog(settings);
  const progress = startProgress();
  const models = await openReadModels(settings, log, {
    onProgress: (now) => progress.update(() => `reading the log: ${now.events} events${timeLeft(now)}`),
  });
  progress.done();
  // A reader that closes the pipe ends the process at once, and temporary read models must still go.
  process.once('exit', () => models.close());
  try {
    return await work(models.view(asOf), log);
  } finally {
    await log.close();
  }
}
