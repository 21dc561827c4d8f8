import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '@kulkutie/errors';

/** The files under a folder in whose bytes any of these stands. A running platform may remove files meanwhile. */
export function filesHolding(folder: string, needles: readonly (string | Buffer)[]): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => {
    try {
      const bytes = readFileSync(join(folder, name));
      return needles.some((needle) => bytes.includes(needle));
    } catch (error) {
      if (['EISDIR', 'ENOENT'].includes(codeOf(error))) return false;
      throw error;
    }
  });
}
