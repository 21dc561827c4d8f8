import { gunzipSync, gzipSync } from 'node:zlib';

/** Groups JSON texts, in order, into arrays of about `targetLength`. A longer text travels alone. */
export function* packArrays(texts: Iterable<string>, targetLength: number): Generator<string> {
  let group: string[] = [];
  let length = 0;
  for (const text of texts) {
    if (group.length > 0 && length + text.length > targetLength) {
      yield `[${group.join(',')}]`;
      group = [];
      length = 0;
    }
    group.push(text);
    length += text.length + 1;
  }
  if (group.length > 0) yield `[${group.join(',')}]`;
}

/** A group of tiny items is mostly their receipts, and would cost a hundred times their bytes on disk. */
export function encodeGroup(json: string, compress: boolean): Buffer {
  return compress ? gzipSync(json, { level: 1 }) : Buffer.from(json);
}

export function decodeGroup(data: Uint8Array): string {
  const isGzip = data[0] === 0x1f;
  return (isGzip ? gunzipSync(data) : Buffer.from(data.buffer, data.byteOffset, data.length)).toString();
}
