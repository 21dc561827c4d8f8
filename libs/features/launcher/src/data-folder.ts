import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { messageOf, UserError } from '@kulkutie/errors';
import { runningPlatformIn } from '@kulkutie/settings';

/** SQLite's file lock, because the system lets go of it when the process dies, however it dies. */
function lock(folder: string): Database.Database {
  try {
    mkdirSync(folder, { recursive: true });
    const database = new Database(join(folder, 'up.lock'), { timeout: 500 });
    database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return database;
  } catch (error) {
    if ((error as { code?: string }).code !== 'SQLITE_BUSY') {
      throw new UserError(`the data folder ${folder} cannot be used: ${messageOf(error)}`);
    }
    const pid = runningPlatformIn(folder)?.pid;
    throw new UserError(
      `the data folder ${folder} is already in use by another kulkutie${pid ? ` (process ${pid})` : ''}; ` +
        'stop that one, or choose another folder with --data',
    );
  }
}

/** Simulated and real traffic never share a log. */
function keepDemoApart(folder: string, demo: boolean): void {
  const mark = join(folder, 'SIMULATED');
  if (existsSync(mark) === demo) return;
  if (!demo) {
    throw new UserError(
      `${folder} holds the demo's simulated data; add --demo, or choose another with --data`,
    );
  }
  if (['log.sqlite', 'nats'].some((name) => existsSync(join(folder, name)))) {
    throw new UserError(
      `${folder} holds real data, and the demo needs a folder of its own; choose one with --data`,
    );
  }
  writeFileSync(mark, 'The data in this folder is simulated, by `kulkutie up --demo`.\n');
}

/** Takes the folder for this process alone, and returns how to let go of it. */
export function claimDataFolder(folder: string, demo: boolean): () => void {
  const held = lock(folder);
  keepDemoApart(folder, demo);
  return () => held.close();
}
