import { isUtf8 } from 'node:buffer';

/**
 * A way to see bytes as text with one character per code unit, so that an offset in the text is an
 * offset in the bytes. ASCII punctuation, which is all that framing needs, reads true in it.
 */
export interface Encoding {
  readonly unitBytes: 1 | 2;
  readonly byteOrderMark: string;
  unitsOf(bytes: Buffer): string;
  bytesOf(units: string): Buffer;
  /** The real text that these units spell. */
  textOf(units: string): string;
}

// What Windows puts at 0x80 to 0x9F, where ISO-8859-1 has unused control codes.
export const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** UTF-8 where it is valid, else Latin-1. The bytes decide, as declarations are so often wrong. */
const EIGHT_BIT: Encoding = {
  unitBytes: 1,
  byteOrderMark: '',
  unitsOf: (bytes) => bytes.toString('latin1'),
  bytesOf: (units) => Buffer.from(units, 'latin1'),
  textOf(units) {
    if (!/[\x80-\xff]/.test(units)) return units;
    const bytes = Buffer.from(units, 'latin1');
    if (isUtf8(bytes)) return bytes.toString('utf8');
    return units.replace(/[\x80-\x9f]/g, (unit) => WINDOWS_1252.charAt(unit.charCodeAt(0) - 0x80));
  },
};

const UTF_16LE: Encoding = {
  unitBytes: 2,
  byteOrderMark: '\ufeff',
  unitsOf: (bytes) => bytes.toString('utf16le'),
  bytesOf: (units) => Buffer.from(units, 'utf16le'),
  textOf: (units) => units,
};

const UTF_16BE: Encoding = {
  ...UTF_16LE,
  unitsOf: (bytes) => UTF_16LE.unitsOf(Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16()),
  bytesOf: (units) => UTF_16LE.bytesOf(units).swap16(),
};

/** Every format starts with ASCII, so UTF-16 shows by a zero byte even with no byte order mark. */
export function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return UTF_16LE;
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return UTF_16BE;
  return EIGHT_BIT;
}

/** Received bytes as text, in whichever accepted encoding they are. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  return encoding.textOf(encoding.unitsOf(bufferOf(bytes)).replace(/^(?:\ufeff|\xef\xbb\xbf)/, ''));
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
