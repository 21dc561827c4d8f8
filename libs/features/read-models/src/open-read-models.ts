import type { EventLog } from '@kulkutie/event-log';
import type { Settings } from '@kulkutie/settings';
import { type BuildOptions, catchUp, openIfUsable } from './catch-up';
import { ModelFile } from './model-file';
import { ModelFolder } from './model-folder';
import { shrink } from './shrink';
import { View } from './view';

export interface OpenModels {
  /** `asOf` is in milliseconds since 1970. */
  view(asOf?: number): View;
  /** With a log that has grown since. */
  catchUp(): Promise<void>;
  close(): void;
}

/**
 * Read models that are up to date with the log, for a command. It uses the data folder's if it can,
 * and otherwise builds its own in a file with no name, so that not even a kill leaves a copy.
 */
export async function openReadModels(
  settings: Settings,
  log: EventLog,
  options: BuildOptions = {},
): Promise<OpenModels> {
  const shared = await openSharedModels(settings, log, options);
  if (shared) return shared;

  const file = new ModelFile('', 'draft');
  const close = (): void => file.close();
  try {
    await catchUp(file, log, options);
  } catch (error) {
    close();
    throw error;
  }
  return { view: (asOf) => new View(() => file, asOf), catchUp: () => catchUp(file, log), close };
}

/** The data folder's read models, if it has ones for this log. */
export async function openSharedModels(
  settings: Settings,
  log: EventLog,
  options: BuildOptions = {},
): Promise<OpenModels | undefined> {
  let file: ModelFile | undefined;
  try {
    file = await openIfUsable(new ModelFolder(settings).current(), log);
    const shared = file;
    if (!shared) return undefined;
    await catchUp(shared, log, options);
    await shrink(shared, log);
    return {
      view: (asOf) => new View(() => shared, asOf),
      catchUp: () => catchUp(shared, log),
      close: () => shared.close(),
    };
  } catch {
    // Locked, damaged or not ours to write. If the fault is the log's, the build of our own reports it.
    file?.close();
    return undefined;
  }
}
