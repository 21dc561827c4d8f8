import type { Fault } from '@kulkutie/basics';
import type { Joint } from './frame';
import { eightBitOf, endsWithMessage, firstCharacterOf, type FormatName, formatOf, framesOf } from './frames';
import { CUT_OFF, EMPTY, unreadable } from './limits';
import { utf16Of } from './text';

export type Input = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** A payload to publish, or in its place the fault of a message that no payload can carry. */
export type Piece =
  | { readonly payload: Uint8Array; readonly count: number; readonly fault?: undefined; readonly lull?: true }
  | { readonly fault: Fault };

/** NATS counts headers toward its 1 MiB, so room is left for them. */
const LIMITS = { maxBytes: 1024 * 1024 - 512, maxItems: 10_000 };
const MAX_HELD_MIB = 16;
const ONE_DOCUMENT = unreadable(
  'TOO_LARGE',
  'the XML is larger than 1 MiB, and has no RouteSetMessage elements to be cut between; it was not sent',
);
const NO_END = unreadable(
  'TOO_LARGE',
  `a message or a CSV table is larger than ${MAX_HELD_MIB} MiB, so neither it nor what follows it was sent; if it wraps a list of messages, send the list alone`,
);

/**
 * Cuts an input of any size and format into payloads, between messages, in order and in bounded memory.
 * An input that fits one payload is not touched. An empty chunk marks a lull in a live feed: if a message has just ended,
 * what is held goes at once, and a new input begins.
 */
export async function* splitInput(
  formats: readonly FormatName[],
  input: Input,
  limits = LIMITS,
): AsyncGenerator<Piece> {
  const batch = new Batch(limits);
  let format: FormatName | undefined;
  let utf16: InstanceType<typeof TextDecoder> | undefined;
  let [rest, depth, empty]: [Buffer, number, boolean] = [Buffer.alloc(0), 0, true];

  let afterLull = false;
  const isWhole = (block: Buffer): boolean => endsWithMessage(format, Buffer.concat([rest, block]), depth);

  for await (const [block, end] of blocksOf(input, 2 * limits.maxBytes, isWhole)) {
    const final = end !== undefined;
    if (!format) {
      if (afterLull && end === 'input' && !firstCharacterOf(block)) return;
      // A mapping reads XML of any kind, and it must not be cut at its lines.
      format = formatOf([...formats, 'xml'], firstCharacterOf(eightBitOf(block)));
      const count = block.length <= limits.maxBytes ? countOf(format, block, limits.maxItems) : Infinity;
      if (count <= limits.maxItems) {
        if (end !== 'lull') return yield { payload: block, count };
        [format, afterLull] = [undefined, true];
        yield { payload: block, count, lull: true };
        continue;
      }
      if (utf16Of(block)) utf16 = new TextDecoder(utf16Of(block));
    }
    const bytes = Buffer.concat([rest, utf16 ? Buffer.from(utf16.decode(block, { stream: true })) : block]);
    rest = bytes;
    for (const frame of final || format !== 'csv' ? framesOf(format, bytes, depth) : []) {
      // What is near the end may go on in the next block.
      if (!final && (frame.end >= bytes.length || rest.length <= limits.maxBytes)) break;
      [rest, depth] = [bytes.subarray(frame.end), frame.depth ?? depth];
      if (frame.filler) continue;
      empty = false;
      const { parsed } = frame;
      yield* batch.add(frame.bytes, frame.joint, parsed && 'fault' in parsed ? parsed.fault : undefined);
    }
    if (rest.length > MAX_HELD_MIB * 2 ** 20) return yield* [...batch.flush(), { fault: NO_END }];
    if (end === 'lull' && !empty) {
      [format, afterLull, empty] = [undefined, true, true];
      yield* batch.flush().map((piece) => ({ ...piece, lull: true as const }));
    }
  }
  yield* batch.flush();
  if (empty && format === 'xml') yield { fault: ONE_DOCUMENT };
  else if (empty || depth > 0) yield { fault: empty ? EMPTY : CUT_OFF };
}

function countOf(format: FormatName, payload: Buffer, limit: number): number {
  let count = 0;
  for (const { filler } of framesOf(format, eightBitOf(payload))) if (!filler && ++count > limit) break;
  return Math.max(count, 1);
}

/** Each block, and what ended it, unless it was reaching `size` bytes. */
async function* blocksOf(
  input: Input,
  size: number,
  isWhole: (block: Buffer) => boolean,
): AsyncGenerator<[Buffer, ('lull' | 'input')?]> {
  let [parts, length]: [Uint8Array[], number] = [[], 0];
  for await (const chunk of input instanceof Uint8Array ? [input] : input) {
    if (chunk.length === 0 && isWhole(Buffer.concat(parts))) {
      yield [Buffer.concat(parts), 'lull'];
      [parts, length] = [[], 0];
    }
    for (let at = 0; at < chunk.length; at += size) {
      if (length >= size) {
        yield [Buffer.concat(parts)];
        [parts, length] = [[], 0];
      }
      parts.push(chunk.subarray(at, at + size));
      length += Math.min(size, chunk.length - at);
    }
  }
  yield [Buffer.concat(parts), 'input'];
}

const ALONE: Joint = { open: '', between: '', close: '' };

/** The messages that will share the next payload. */
class Batch {
  private parts: Buffer[] = [];
  private length = 0;
  private joint = ALONE;

  constructor(private readonly limits: typeof LIMITS) {}

  /** Gives the payload that had no room for the message, and the message's fault if no payload has. */
  add(message: Buffer, joint = ALONE, known?: Fault): Piece[] {
    const { maxBytes, maxItems } = this.limits;
    const fits = (lead: string): boolean =>
      this.length + Buffer.byteLength(lead) + message.length + joint.close.length <= maxBytes;
    const joins = joint === this.joint && joint !== ALONE && this.parts.length < maxItems;
    const pieces = joins && fits(joint.between) ? [] : this.flush();
    const lead = this.parts.length > 0 ? joint.between : joint.open;
    if (!fits(lead)) {
      const cause = `the message is larger than the limit of ${maxBytes} bytes, and was not sent; if it wraps a list of messages, send the list alone`;
      return [...pieces, { fault: known ?? unreadable('TOO_LARGE', cause) }];
    }
    const part = Buffer.concat([Buffer.from(lead), message]);
    this.parts.push(part);
    [this.joint, this.length] = [joint, this.length + part.length];
    return pieces;
  }

  flush(): Piece[] {
    const { parts, joint } = this;
    [this.parts, this.length] = [[], 0];
    return parts.length > 0
      ? [{ payload: Buffer.concat([...parts, Buffer.from(joint.close)]), count: parts.length }]
      : [];
  }
}
