import { DICTIONARY } from './dictionary';

// LZ77 over the dictionary and the text so far. Node's zlib sets up a stream for every call, which costs
// many times what a short event takes here, and every service unpacks every event.
//
//   00-7F         itself
//   80-BC d d     copy from d bytes back. The low 6 bits are the length less 2; at 60, a byte before d adds to it
//   C0-FC         the same, from as far back as the last copy
//   FD b          the byte b
//   FE, 16 bytes  a UUID
//   FF, 8 bytes   16 hex digits
const [COPY, COPY_AGAIN, ESCAPE, UUID, HEX] = [0x80, 0xc0, 0xfd, 0xfe, 0xff];
const [MIN_COPY, LONG_COPY] = [2, 60];
const MAX_COPY = MIN_COPY + LONG_COPY + 255;
/** A dot stands for two hex digits. */
const UUID_SHAPE = '....-..-..-..-......';
const HEX_SHAPE = '........';
const DASH = 0x2d;

export const MAX_SHORT_BYTES = 12_000;

const START = DICTIONARY.length;
const SEARCH_DEPTH = 8;
const DIGITS = Buffer.from('0123456789abcdef');
const VALUES = Int8Array.from({ length: 256 }, (_, byte) => DIGITS.indexOf(byte));

const window = Buffer.alloc(START + MAX_SHORT_BYTES + MAX_COPY);
const words = new DataView(window.buffer, window.byteOffset, window.length);
const packed = Buffer.alloc(2 * MAX_SHORT_BYTES);
/** The last place of four bytes, by their hash, and for each place the one before it. */
const newest = new Uint16Array(4096);
const earlier = new Uint16Array(window.length);

DICTIONARY.copy(window);
for (let at = 1; at < START - 4; at++) remember(at);
const NEWEST_IN_DICTIONARY = newest.slice();

/** The result is overwritten by the next call. */
export function packShort(parts: readonly string[]): Buffer {
  let end = START;
  for (const part of parts) end += window.write(part, end);
  window.fill(0, end, end + 4);
  newest.set(NEWEST_IN_DICTIONARY);
  let size = 0;
  for (let at = START, lastDistance = 1; at < end;) {
    const most = Math.min(MAX_COPY, end - at);
    let distance = lastDistance;
    let length = sameBytes(at - distance, at, most);
    // A new distance takes two bytes more.
    let toBeat = Math.max(length + 2, 3);
    for (let from = remember(at), left = SEARCH_DEPTH; from > 0 && left > 0 && toBeat < most; left--) {
      const found = window[from + toBeat] === window[at + toBeat] ? sameBytes(from, at, most) : 0;
      if (found > toBeat) {
        toBeat = length = found;
        distance = at - from;
      }
      from = earlier[from] as number;
    }
    const byte = window[at] as number;
    if (length < 16 && (VALUES[byte] as number) >= 0) {
      const isUuid = most >= 36 && window[at + 8] === DASH && packDigits(UUID_SHAPE, at, size + 1);
      if (isUuid || (most >= 16 && packDigits(HEX_SHAPE, at, size + 1))) {
        packed[size] = isUuid ? UUID : HEX;
        size += isUuid ? 17 : 9;
        at += isUuid ? 36 : 16;
        continue;
      }
    }
    if (length < MIN_COPY) {
      if (byte >= COPY) packed[size++] = ESCAPE;
      packed[size++] = byte;
      at++;
      continue;
    }
    const extra = length - MIN_COPY;
    packed[size++] = (distance === lastDistance ? COPY_AGAIN : COPY) | Math.min(extra, LONG_COPY);
    if (extra >= LONG_COPY) packed[size++] = extra - LONG_COPY;
    if (distance !== lastDistance) size = packed.writeUInt16LE(distance, size);
    lastDistance = distance;
    at += length;
  }
  return packed.subarray(0, size);
}

/** The result is overwritten by the next call. */
export function unpackShort(bytes: Buffer, from: number, to: number): Buffer {
  let at = START;
  for (let distance = 1; from < to;) {
    if (at > START + MAX_SHORT_BYTES) throw new RangeError('its text is too long');
    const code = bytes[from++] as number;
    if (code < COPY) window[at++] = code;
    else if (code < ESCAPE) {
      let length = MIN_COPY + (code & 0x3f);
      if (length === MIN_COPY + LONG_COPY) length += bytes[from++] as number;
      if (code < COPY_AGAIN) distance = (bytes[from++] as number) | ((bytes[from++] as number) << 8);
      const end = at + length;
      // A word may overshoot the end, where the next code writes over it.
      if (distance >= 4)
        for (; at < end; at += 4) words.setInt32(at, words.getInt32(at - distance, true), true);
      else for (; at < end; at++) window[at] = window[at - distance] as number;
      at = end;
    } else if (code === ESCAPE) window[at++] = bytes[from++] as number;
    else {
      const shape = code === UUID ? UUID_SHAPE : HEX_SHAPE;
      for (let place = 0; place < shape.length; place++) {
        if (shape.charCodeAt(place) === DASH) window[at++] = DASH;
        else {
          const byte = bytes[from++] as number;
          window[at++] = DIGITS[byte >> 4] as number;
          window[at++] = DIGITS[byte & 15] as number;
        }
      }
    }
  }
  return window.subarray(START, at);
}

/** Gives the last place whose four bytes hashed alike, or 0. */
function remember(at: number): number {
  const hash = Math.imul(words.getInt32(at, true), 0x9e3779b1) >>> 20;
  const before = (earlier[at] = newest[hash] as number);
  newest[hash] = at;
  return before;
}

function sameBytes(from: number, at: number, most: number): number {
  let length = 0;
  while (length + 4 <= most && words.getInt32(from + length, true) === words.getInt32(at + length, true))
    length += 4;
  while (length < most && window[from + length] === window[at + length]) length++;
  return length;
}

/** False if the text there has another shape. */
function packDigits(shape: string, at: number, to: number): boolean {
  for (let place = 0; place < shape.length; place++) {
    if (shape.charCodeAt(place) === DASH) {
      if (window[at++] !== DASH) return false;
    } else {
      const high = VALUES[window[at++] as number] as number;
      const low = VALUES[window[at++] as number] as number;
      if (high < 0 || low < 0) return false;
      packed[to++] = (high << 4) | low;
    }
  }
  return true;
}
