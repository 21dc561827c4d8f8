import { type Encoding, encodingOf } from './encoding';

export type Input = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** The part of a long input that is in memory. */
export class InputWindow {
  bytes = Buffer.alloc(0);
  units = '';
  encoding: Encoding = encodingOf(this.bytes);
  /** Whether the input ends where the window does. */
  final = false;
  private readonly chunks: AsyncGenerator<Uint8Array>;

  constructor(
    input: Input,
    private readonly size: number,
  ) {
    this.chunks = chunksOf(input, size);
  }

  /** Drops the units before `from`, and reads until the window is full or the input ends. */
  async slide(from: number): Promise<void> {
    const first = this.bytes.length === 0;
    const parts: Uint8Array[] = [this.bytes.subarray(from * this.encoding.unitBytes)];
    for (let length = parts[0]?.length ?? 0; length < this.size && !this.final;) {
      const chunk = await this.chunks.next();
      if (chunk.done) this.final = true;
      else {
        parts.push(chunk.value);
        length += chunk.value.length;
      }
    }
    this.bytes = Buffer.concat(parts);
    if (first) this.encoding = encodingOf(this.bytes);
    this.units = this.encoding.unitsOf(this.bytes);
  }

  slice(start: number, end: number): Buffer {
    return this.bytes.subarray(start * this.encoding.unitBytes, end * this.encoding.unitBytes);
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }
}

async function* chunksOf(input: Input, maxLength: number): AsyncGenerator<Uint8Array> {
  for await (const chunk of input instanceof Uint8Array ? [input] : input) {
    for (let at = 0; at < chunk.length; at += maxLength) yield chunk.subarray(at, at + maxLength);
  }
}
