import { readFileSync } from 'node:fs';
import { decodeText } from '@kulkutie/formats';

/** A small file's text, however an editor or a shell saved it. */
export function readTextFile(file: string): string {
  return decodeText(readFileSync(file));
}
