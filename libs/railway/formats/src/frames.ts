import { csvRows } from './csv';
import { endOfBlanks, type Frame } from './frame';
import { jsonFrameAt, parseJson } from './json';
import { decodeText, utf16Of } from './text';
import { xmlFrameAt } from './xml-frames';

export type FormatName = 'json' | 'xml' | 'csv';

/** UTF-8 and Latin-1 stay as they are, so that each message keeps the bytes that were sent. */
export function eightBitOf(bytes: Uint8Array): Buffer {
  return utf16Of(bytes)
    ? Buffer.from(decodeText(bytes))
    : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function firstCharacterOf(bytes: Buffer): string {
  const units = bytes.toString('latin1', 0, 65_536);
  return units.charAt(endOfBlanks(units, 0));
}

export function formatOf(formats: readonly FormatName[], first: string): FormatName {
  if (formats.includes('xml') && first === '<') return 'xml';
  return formats.includes('csv') && !'{['.includes(first) ? 'csv' : 'json';
}

/** Every frame of some bytes, which start inside `depth` lists or envelopes. */
export function* framesOf(
  format: FormatName,
  bytes: Buffer,
  depth = 0,
): Generator<Frame & { readonly bytes: Buffer }> {
  if (format === 'csv') return yield* csvRows(decodeText(bytes));
  const units = bytes.toString('latin1');
  const frameAt = format === 'xml' ? xmlFrameAt : jsonFrameAt;
  for (let start = 0; start < units.length;) {
    const end = endOfBlanks(units, start);
    const frame: Frame = end > start ? { end, filler: true } : frameAt(units, start, depth);
    yield Object.assign(frame, { bytes: bytes.subarray(start, frame.end) });
    [start, depth] = [frame.end, frame.depth ?? depth];
  }
}

/** Whether the last thing in the bytes is the end of a message, or of its list or envelope. A CSV table may always go on. */
export function endsWithMessage(known: FormatName | undefined, bytes: Buffer, depth: number): boolean {
  const format = known ?? formatOf(['xml', 'csv'], firstCharacterOf(bytes));
  if (format === 'csv') return false;
  let last = '';
  for (const frame of framesOf(format, bytes, depth)) {
    depth = frame.depth ?? depth;
    const text = frame.bytes.toString('latin1').trim();
    if (text) last = frame.joint || frame.filler ? text : '';
  }
  if (depth > 0) return false;
  if (format === 'xml') return /(<\/[^<>]*|\/)>$/.test(last);
  return last === ']' || (last.startsWith('{') && 'value' in parseJson(last));
}
