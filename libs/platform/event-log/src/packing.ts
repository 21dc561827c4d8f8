import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { DICTIONARY } from './dictionary';
import type { EventText } from './event-log.port';
import { MAX_ATTACHMENT_BYTES } from './limits';
import { unpackFormat2 } from './old-formats/format2-packing';

/** A packed body begins with it. Format 2 has 1 or 2 there. */
const METHOD = 3;
/** On timetables, the default of 6 takes a third longer and saves 3%. */
const LEVEL = 5;
/** As far back as deflate can point. */
const WINDOW_BYTES = 32 * 1024;

/** How the SQL stores keep a body: `data`, `meta` and `id`, deflated. JSON has no NUL, so that parts them. */
export function packBody({ id, data, meta }: EventText): Buffer {
  return Buffer.concat([Buffer.of(METHOD), deflate(Buffer.from(`${data}\0${meta}\0${id}`), DICTIONARY)]);
}

/** @throws if the bytes are damaged beyond reading. Lesser damage shows in the event's hash. */
export function unpackBody(packed: Buffer): EventText {
  if (packed[0] !== METHOD) return unpackFormat2(packed);
  const text = inflate(packed.subarray(1), DICTIONARY);
  const dataEnd = text.indexOf(0);
  const metaEnd = text.indexOf(0, dataEnd + 1);
  if (metaEnd < 0) throw new RangeError('its text is cut short');
  return {
    id: text.toString('utf8', metaEnd + 1),
    data: text.toString('utf8', 0, dataEnd),
    meta: text.toString('utf8', dataEnd + 1, metaEnd),
  };
}

/** An attachment says much the same as its event's `data`, so deflating it against that halves it. */
export function packAttachment(attachment: Buffer, data: string): Buffer {
  return deflate(attachment, dictionaryWith(data));
}

export function unpackAttachment(packed: Buffer, data: string): Buffer {
  return inflate(packed, dictionaryWith(data));
}

function dictionaryWith(data: string): Buffer {
  return Buffer.concat([DICTIONARY, Buffer.from(data.slice(0, WINDOW_BYTES))]).subarray(0, WINDOW_BYTES);
}

// zlib's own buffers of 16 kB cost more than the work on a short event, so each call sizes them.
function deflate(bytes: Buffer, dictionary: Buffer): Buffer {
  return deflateRawSync(bytes, { dictionary, level: LEVEL, chunkSize: 512 + (bytes.length >> 3) });
}

function inflate(packed: Buffer, dictionary: Buffer): Buffer {
  const chunkSize = Math.min(512 + packed.length * 16, 128 * 1024);
  return inflateRawSync(packed, { dictionary, chunkSize, maxOutputLength: 2 * MAX_ATTACHMENT_BYTES });
}
