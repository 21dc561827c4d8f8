import type { EventLog } from '@kulkutie/event-log';
import type { Settings } from '@kulkutie/settings';
import { type BuildOptions, catchUp } from './catch-up';
import { ModelFile } from './model-file';
import { ModelFolder } from './model-folder';

/**
 * Builds the read models anew beside the live ones, and swaps them in. A running api serves from the
 * old ones until then. A failure or an abort leaves the old ones in use.
 */
export async function rebuildReadModels(
  settings: Settings,
  log: EventLog,
  options: BuildOptions = {},
): Promise<{ events: number }> {
  const folder = new ModelFolder(settings);
  const file = new ModelFile(folder.newPath(), 'draft');
  try {
    await catchUp(file, log, options);
    const events = file.checkpoint().seq;
    file.finishDraft();
    folder.swapIn(file.path);
    return { events };
  } catch (error) {
    file.close();
    folder.remove(file.path);
    throw error;
  }
}
