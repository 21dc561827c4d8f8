import { inflateRawSync } from 'node:zlib';
import { FORMAT_2_DICTIONARY as DICTIONARY } from '../dictionary';
import { type EventText, MAX_EVENT_BYTES } from '../event-log.port';

// A packed event is a method, the byte lengths of `id` and `data`, and the three texts packed as one.
// A long one is deflated, and has two numbers more: where in `meta` its original goes, and that original's length.
// The original ends the whole as it is. Numbers are LEB128.
const [SHORT, LONG] = [1, 2];

// A short one is LZ77 over the dictionary and the text so far:
//
//   00-7F         itself
//   80-BC d d     copy from d bytes back. The low 6 bits are the length less 2; at 60, a byte before d adds to it
//   C0-FC         the same, from as far back as the last copy
//   FD b          the byte b
//   FE, 16 bytes  a UUID
//   FF, 8 bytes   16 hex digits
const [COPY, COPY_AGAIN, ESCAPE, UUID] = [0x80, 0xc0, 0xfd, 0xfe];
const [MIN_COPY, LONG_COPY] = [2, 60];
/** A dot stands for two hex digits. */
const UUID_SHAPE = '....-..-..-..-......';
const HEX_SHAPE = '........';
const MAX_SHORT_BYTES = 12_000;

const window = Buffer.concat([DICTIONARY], DICTIONARY.length + 2 * MAX_SHORT_BYTES);

export function unpackFormat2(bytes: Buffer): EventText {
  let from = 0;
  const nextNumber = (): number => {
    for (let value = 0, shift = 0; ; shift += 7) {
      const byte = bytes.readUInt8(from++);
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  };
  const method = nextNumber();
  if (method !== SHORT && method !== LONG)
    throw new RangeError(`it is packed by an unknown method, ${method}`);
  const idEnd = nextNumber();
  const dataEnd = idEnd + nextNumber();
  const [at, originalStart] =
    method === LONG ? [nextNumber(), bytes.length - nextNumber()] : [0, bytes.length];
  const packed = bytes.subarray(from, originalStart);
  const text =
    method === LONG
      ? inflateRawSync(packed, { dictionary: DICTIONARY, maxOutputLength: idEnd + MAX_EVENT_BYTES })
      : unpackShort(packed);
  if (dataEnd > text.length) throw new RangeError('its text is cut short');
  const meta = text.toString('utf8', dataEnd);
  return {
    id: text.toString('utf8', 0, idEnd),
    data: text.toString('utf8', idEnd, dataEnd),
    meta: meta.slice(0, at) + bytes.toString('base64', originalStart) + meta.slice(at),
  };
}

/** The result is overwritten by the next call. */
function unpackShort(bytes: Buffer): Buffer {
  let [from, at, distance] = [0, DICTIONARY.length, 1];
  const next = (): number => bytes.readUInt8(from++);
  while (from < bytes.length) {
    if (at > DICTIONARY.length + MAX_SHORT_BYTES) throw new RangeError('its text is too long');
    const code = next();
    if (code < COPY || code === ESCAPE) window[at++] = code === ESCAPE ? next() : code;
    else if (code < ESCAPE) {
      const end = at + MIN_COPY + (code & 0x3f) + ((code & 0x3f) === LONG_COPY ? next() : 0);
      if (code < COPY_AGAIN) distance = next() | (next() << 8);
      for (; at < end; at++) window[at] = window[at - distance] ?? 0;
    } else {
      const shape = code === UUID ? UUID_SHAPE : HEX_SHAPE;
      at += window.write(
        shape.replace(/\./g, () => next().toString(16).padStart(2, '0')),
        at,
      );
    }
  }
  return window.subarray(DICTIONARY.length, at);
}
