import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A file that ships with the program, whether it runs from source, from `dist` or as an installed package. */
export function packageFile(...path: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, ...path);
}

export function packageInfo(): { version: string; description: string } {
  return JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as ReturnType<typeof packageInfo>;
}
