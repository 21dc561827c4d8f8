import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { PackedBytes } from '@kulkutie/contracts';
import { MAX_ORIGINAL_BYTES } from './event-log.port';

/** Past this, base64 is quicker to pass on than text, whose every quote is escaped. */
const TEXT_BYTES = 8 * 1024;
/** The log deflates what it stores, so bytes are deflated on their way to it only to fit a NATS payload. */
const PLAIN_BYTES = 128 * 1024;
/** Leaves room in a payload for the message itself, or its faults. */
const MAX_DEFLATED_BYTES = 600 * 1024;

export function packBytes(bytes: Uint8Array): PackedBytes {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (buffer.length <= PLAIN_BYTES) {
    const encoding = buffer.length <= TEXT_BYTES && isUtf8(buffer) ? 'utf8' : 'base64';
    return { encoding, content: buffer.toString(encoding) };
  }
  const deflated = deflateRawSync(buffer);
  if (deflated.length <= MAX_DEFLATED_BYTES && buffer.length <= MAX_ORIGINAL_BYTES) {
    return { encoding: 'deflate-base64', content: deflated.toString('base64') };
  }
  return {
    encoding: 'base64',
    content: buffer.toString('base64', 0, MAX_DEFLATED_BYTES),
    cutFrom: { length: buffer.length, sha256: createHash('sha256').update(buffer).digest('hex') },
  };
}

export function unpackBytes({ encoding, content }: PackedBytes): Buffer {
  return encoding === 'deflate-base64'
    ? inflateRawSync(Buffer.from(content, 'base64'))
    : Buffer.from(content, encoding);
}
