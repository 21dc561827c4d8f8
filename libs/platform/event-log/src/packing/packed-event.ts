import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { MAX_EVENT_BYTES, type SealedEvent } from '../event-log.port';
import { DICTIONARY } from './dictionary';
import { MAX_SHORT_BYTES, packShort, unpackShort } from './short-text';

export type EventText = Pick<SealedEvent, 'id' | 'data' | 'meta'>;

// A packed event is a method, the byte lengths of `id` and `data`, and the three texts packed as one.
// A long one has two numbers more: where in `meta` its deflated original goes, and that original's length.
// The original ends the whole as it is, so that no reader has to unpack it. Numbers are LEB128.
const SHORT = 1;
const LONG = 2;
const BEFORE_ORIGINAL = '"encoding":"deflate-base64","content":"';

/** The form of format 2 in which SQL stores keep an event's `id`, `data` and `meta`. */
export function packEvent({ id, data, meta }: EventText): Buffer {
  const lengths = [Buffer.byteLength(id), Buffer.byteLength(data)] as const;
  const { at, original, rest } = splitOriginal(meta);
  if (original.length === 0 && lengths[0] + lengths[1] + Buffer.byteLength(meta) <= MAX_SHORT_BYTES) {
    const text = packShort([id, data, meta]);
    // Text that the dictionary does not know is better deflated.
    if (text.length < 1000 || text.length * 4 < data.length + meta.length)
      return Buffer.concat([numbersOf(SHORT, ...lengths), text]);
  }
  const text = Buffer.concat([id, data, rest].map((part) => Buffer.from(part)));
  const deflated = deflateRawSync(text, { dictionary: DICTIONARY });
  return Buffer.concat([numbersOf(LONG, ...lengths, at, original.length), deflated, original]);
}

/** @throws if the bytes are damaged beyond reading. Lesser damage shows in the event's hash. */
export function unpackEvent(bytes: Buffer): EventText {
  let from = 0;
  const nextNumber = (): number => {
    for (let value = 0, shift = 0; ; shift += 7) {
      const byte = bytes.readUInt8(from++);
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  };
  const method = nextNumber();
  const idEnd = nextNumber();
  const dataEnd = idEnd + nextNumber();
  if (method === SHORT) return textsOf(unpackShort(bytes, from, bytes.length), idEnd, dataEnd);
  if (method !== LONG) throw new RangeError(`it is packed by an unknown method, ${method}`);
  const at = nextNumber();
  const originalStart = bytes.length - nextNumber();
  const text = inflateRawSync(bytes.subarray(from, originalStart), {
    dictionary: DICTIONARY,
    maxOutputLength: idEnd + MAX_EVENT_BYTES,
  });
  const { id, data, meta } = textsOf(text, idEnd, dataEnd);
  return { id, data, meta: meta.slice(0, at) + bytes.toString('base64', originalStart) + meta.slice(at) };
}

function textsOf(text: Buffer, idEnd: number, dataEnd: number): EventText {
  if (dataEnd > text.length) throw new RangeError('its text is cut short');
  return {
    id: text.toString('utf8', 0, idEnd),
    data: text.toString('utf8', idEnd, dataEnd),
    meta: text.toString('utf8', dataEnd),
  };
}

const NO_BYTES = Buffer.alloc(0);

function splitOriginal(meta: string): { at: number; original: Buffer; rest: string } {
  const found = meta.indexOf(BEFORE_ORIGINAL);
  if (found >= 0) {
    const at = found + BEFORE_ORIGINAL.length;
    const content = meta.slice(at, meta.indexOf('"', at));
    const original = Buffer.from(content, 'base64');
    if (original.toString('base64') === content)
      return { at, original, rest: meta.slice(0, at) + meta.slice(at + content.length) };
  }
  return { at: 0, original: NO_BYTES, rest: meta };
}

function numbersOf(...numbers: number[]): Buffer {
  const bytes: number[] = [];
  for (let value of numbers) {
    for (; value >= 0x80; value >>= 7) bytes.push((value & 0x7f) | 0x80);
    bytes.push(value);
  }
  return Buffer.from(bytes);
}
