import { accessSync, constants, lstatSync, mkdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError } from '@kulkutie/errors';

/** The user's cache, or a temporary folder for a user who has no home to write in. */
export function cacheFolder(): string {
  try {
    const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'kulkutie');
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    const user = process.getuid?.() ?? 0;
    const folder = join(tmpdir(), `kulkutie-cache-${user}`);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    // A program from there is run, so nobody else may have put it there.
    if (lstatSync(folder).uid === user) return folder;
    throw new UserError(`${folder} belongs to another user; set XDG_CACHE_HOME to a folder of your own`);
  }
}
