import { csvRows } from './csv';
import type { Parsed } from './frame';
import { eightBitOf, firstCharacterOf, formatOf, framesOf } from './frames';
import { parseJson } from './json';
import { CUT_OFF } from './limits';
import { decodeText } from './text';

/** A whole file of CSV, JSON Lines or a JSON list. A CSV header is known by its column `key`. */
export function* readRows(file: Uint8Array, key: string): Generator<Parsed> {
  const bytes = eightBitOf(file);
  const isCsv = formatOf(['csv'], firstCharacterOf(bytes)) === 'csv';
  let depth = 0;
  for (const frame of isCsv ? csvRows(decodeText(bytes), key) : framesOf('json', bytes)) {
    depth = frame.depth ?? depth;
    if (!frame.filler) yield frame.parsed ?? parseJson(decodeText(frame.bytes));
  }
  if (depth > 0) yield { fault: CUT_OFF };
}
