import { existsSync } from 'node:fs';
import { emptyWal, type EventLog } from '@kulkutie/event-log';
import type { Settings } from '@kulkutie/settings';
import { catchUp, openIfUsable } from './catch-up';
import { ModelFolder } from './model-folder';

/** Takes the log's erasures into the data folder's read models, and removes all other ones. False if a copy is left. */
export async function scrubReadModels(settings: Settings, log: EventLog): Promise<boolean> {
  const folder = new ModelFolder(settings);
  if (!existsSync(folder.path)) return true;
  folder.sweep(-Infinity);
  const path = folder.current();
  const file = await openIfUsable(path, log);
  if (!file && path) folder.remove(path);
  if (!file) return true;
  try {
    await catchUp(file, log);
    return await emptyWal(file.db);
  } finally {
    file.close();
  }
}
