import type { EventLog } from '@kulkutie/event-log';
import {
  type BuildOptions,
  type History,
  openReadModels,
  timeLeft,
  type View,
  withArchive,
} from '@kulkutie/read-models';
import type { Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
import { startProgress } from '../progress';

/** Runs a command's work on the log, with what it needs of `--archive`, and on read models that are level with that. */
export async function withModels<T>(
  settings: Settings,
  work: (history: History, whole: EventLog) => Promise<T>,
): Promise<T> {
  const log = await openLog(settings);
  const progress = startProgress();
  const options: BuildOptions = {
    onProgress: (now) => progress.update(() => `reading the log: ${now.events} events${timeLeft(now)}`),
  };
  const models = await openReadModels(settings, log, options);
  const run = (history: History): Promise<T> => {
    progress.done();
    return work(history, log);
  };
  try {
    return await withArchive({ log, models }, settings.archive, run, options);
  } finally {
    models.close();
    await log.close();
  }
}

export function withHistory<T>(
  settings: Settings,
  asOf: number | undefined,
  work: (view: View, log: EventLog, whole: EventLog) => Promise<T>,
): Promise<T> {
  return withModels(settings, ({ models, log }, whole) => work(models.view(asOf), log, whole));
}
