import type { Fault } from '@kulkutie/basics';
import type { Encoding } from './encoding';
import type { Joint } from './format';
import { type FormatName, formatOf } from './formats';
import { type Input, InputWindow } from './input-window';
import { CUT_OFF, EMPTY, unreadable } from './limits';

/** A payload to publish, or in its place the fault of a message that no payload can carry. */
export type Piece =
  | { readonly payload: Uint8Array; readonly count: number; readonly fault?: undefined }
  | { readonly fault: Fault };

export interface SplitLimits {
  readonly maxBytes: number;
  readonly maxItems: number;
}

/** NATS counts headers toward its 1 MiB, so room is left for them. */
export const SPLIT_LIMITS: SplitLimits = { maxBytes: 1024 * 1024 - 512, maxItems: 10_000 };

const ALONE: Joint = { open: '', between: '', close: '' };

/**
 * Cuts an input of any size and format into payloads, between messages, in order and in bounded memory.
 * Each message keeps its own bytes, and an input that fits one payload is not touched.
 */
export async function* splitInput(
  formats: readonly FormatName[],
  input: Input,
  limits = SPLIT_LIMITS,
): AsyncGenerator<Piece> {
  const window = new InputWindow(input, 2 * limits.maxBytes + 1024);
  try {
    await window.slide(0);
    const count = window.bytes.length <= limits.maxBytes ? countItems(formats, window) : Infinity;
    if (count <= limits.maxItems) yield { payload: window.bytes, count: Math.max(count, 1) };
    else yield* cut(formats, window, limits);
  } finally {
    await window.close();
  }
}

function countItems(formats: readonly FormatName[], { units, encoding }: InputWindow): number {
  const format = formatOf(formats, units, encoding);
  let count = 0;
  for (let at = 0; at < units.length;) {
    const frame = format.frameAt(units, at);
    if (!frame.filler) count++;
    at = frame.end;
  }
  return count;
}

async function* cut(
  formats: readonly FormatName[],
  window: InputWindow,
  limits: SplitLimits,
): AsyncGenerator<Piece> {
  const format = formatOf(formats, window.units, window.encoding);
  const batch = new Batch(window.encoding, limits);
  const lookahead = limits.maxBytes / window.encoding.unitBytes;
  let empty = true;

  for (let at = 0; at < window.units.length || !window.final;) {
    if (!window.final && window.units.length - at <= lookahead) {
      await window.slide(at);
      at = 0;
      continue;
    }
    const frame = format.frameAt(window.units, at);
    const bytes = window.slice(at, frame.end);
    at = frame.end;
    if (frame.filler) continue;

    empty = false;
    const joint = frame.joint ?? ALONE;
    if (!batch.takes(bytes, joint)) yield* batch.flush();
    if (batch.takes(bytes, joint)) {
      batch.add(bytes, joint);
      continue;
    }
    yield { fault: frame.fault ?? tooLarge(limits.maxBytes) };
    while (at === window.units.length && !window.final) {
      await window.slide(at - format.overlap);
      at = format.endOfOversized(window.units) ?? -1;
      if (at >= 0) break;
      at = window.units.length;
    }
  }
  yield* batch.flush();
  if (empty || format.unclosed) yield { fault: empty ? EMPTY : CUT_OFF };
}

function tooLarge(maxBytes: number): Fault {
  return unreadable(
    'TOO_LARGE',
    `the message is larger than the limit of ${maxBytes} bytes, and was not sent; if it wraps a list of messages, send the list alone`,
  );
}

/** The messages that will share the next payload. */
class Batch {
  private messages: Buffer[] = [];
  private length = 0;
  private joint = ALONE;

  constructor(
    private readonly encoding: Encoding,
    private readonly limits: SplitLimits,
  ) {}

  takes(message: Buffer, joint: Joint): boolean {
    const count = this.messages.length;
    if (count > 0 && (joint !== this.joint || joint === ALONE || count === this.limits.maxItems))
      return false;
    const { byteOrderMark, unitBytes } = this.encoding;
    const punctuation =
      byteOrderMark.length + joint.open.length + count * joint.between.length + joint.close.length;
    return this.length + message.length + punctuation * unitBytes <= this.limits.maxBytes;
  }

  add(message: Buffer, joint: Joint): void {
    this.joint = joint;
    this.length += message.length;
    // A copy, as a view would keep the whole window that it came from in memory.
    this.messages.push(Buffer.from(message));
  }

  flush(): Piece[] {
    const { messages, joint, encoding } = this;
    if (messages.length === 0) return [];
    this.messages = [];
    this.length = 0;
    const [open, between] = [
      encoding.bytesOf(encoding.byteOrderMark + joint.open),
      encoding.bytesOf(joint.between),
    ];
    const parts = messages.flatMap((message, index) => [index === 0 ? open : between, message]);
    return [{ payload: Buffer.concat([...parts, encoding.bytesOf(joint.close)]), count: messages.length }];
  }
}
