import { isUtf8 } from 'node:buffer';
import { isRecord, pathOf } from '@kulkutie/basics';
import { WINDOWS_1252 } from './encoding';

const TAIL = `[\\x80-\\xbf${WINDOWS_1252}]`;
// Ä and Å begin UTF-8 sequences too, but `LÄ–TPE` is good text. Of those only Š, š, Ž and ž are repaired.
const GARBLED = new RegExp(`[ÂÃÌÐÑ]${TAIL}|Å[\\xa0¡½¾]|â${TAIL}{2}`, 'g');
const SUSPECT = /[ÂÃÅÌÐÑâ]/;
const MAX_LAYERS = 3;

/** Undoes UTF-8 that was read as Latin-1 or Windows-1252 and saved again: `KÃ„P` is `KÄP`. */
export function repairText(text: string): string {
  for (let layer = 0; layer < MAX_LAYERS && SUSPECT.test(text); layer++)
    text = text.replace(GARBLED, decoded);
  return text;
}

function decoded(garbled: string): string {
  const bytes = Buffer.from(
    [...garbled].map((char) => (char > '\xff' ? 0x80 + WINDOWS_1252.indexOf(char) : char.charCodeAt(0))),
  );
  return isUtf8(bytes) ? bytes.toString() : garbled;
}

export interface Repair {
  readonly field: string;
  readonly sent: string;
  readonly read: string;
}

/** A message with each of its texts repaired, and the repairs in order. A sound message is not copied. */
export function repairEncoding(message: unknown): { value: unknown; repairs: Repair[] } {
  const repairs: Repair[] = [];
  const repaired = (value: unknown, field: string): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => repaired(item, pathOf(field, index)));
    if (isRecord(value)) {
      const entries = Object.entries(value).map(([key, item]) => [key, repaired(item, pathOf(field, key))]);
      return Object.fromEntries(entries);
    }
    if (typeof value !== 'string') return value;
    const read = repairText(value);
    if (read !== value) repairs.push({ field, sent: value, read });
    return read;
  };
  return { value: isGarbled(message) ? repaired(message, '') : message, repairs };
}

function isGarbled(value: unknown): boolean {
  if (typeof value === 'string') return repairText(value) !== value;
  return typeof value === 'object' && value !== null && Object.values(value).some(isGarbled);
}
