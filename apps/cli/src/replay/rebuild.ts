import { messageOf, UserError } from '@kulkutie/errors';
import { rebuildReadModels, timeLeft } from '@kulkutie/read-models';
import type { Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
import { startProgress } from '../progress';
import type { Flags } from './flags';
import { counted, progressLine } from './text';

export async function rebuild(flags: Flags, settings: Settings): Promise<void> {
  const log = await openLog(settings);
  const progress = startProgress();
  // Stopping this way removes the half-built file.
  const interrupt = new AbortController();
  const stop = (): void => interrupt.abort();
  process.once('SIGINT', stop).once('SIGTERM', stop);
  try {
    const result = await rebuildReadModels(settings, log, {
      signal: interrupt.signal,
      onProgress: (now) => progress.update(() => progressLine(now.events, now.time) + timeLeft(now)),
    });
    progress.done();
    const text = `Rebuilt the read models in ${settings.data} from ${counted(result.events, 'event')}, and swapped them in.`;
    console.log(flags.json ? JSON.stringify(result) : text);
  } catch (error) {
    progress.done();
    if (!interrupt.signal.aborted) {
      throw new UserError(
        `the rebuild failed, and the read models in use are unchanged: ${messageOf(error)}`,
      );
    }
    console.error('Stopped. The read models in use are unchanged.');
    process.exitCode = 130;
  } finally {
    await log.close();
  }
}
