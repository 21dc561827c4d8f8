import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { decodeText } from '@kulkutie/formats';

/** A small file's text, however an editor or a shell saved it. */
export function readTextFile(file: string): string {
  return decodeText(readFileSync(file));
}

/** By a rename, so that no reader sees half of it. By default only its owner may read it. */
export function replaceFile(file: string, text: string, mode = 0o600): void {
  // Containers that share a folder also share process IDs.
  const draft = `${file}.${crypto.randomUUID()}`;
  try {
    writeFileSync(draft, text, { mode, flag: 'wx', flush: true });
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw error;
  }
}
