import { UserError } from '@kulkutie/errors';
import type { SealedEvent } from '@kulkutie/event-log';
import {
  BadLine,
  checkHeader,
  type Header,
  startsIncrement,
  type LastLine,
  parseLine,
} from './export-format';
import { savedLines } from './saved-lines';
import { type Seal, sealText } from './seal';

export interface ExportFile {
  readonly name: string;
  readonly size?: number;
  /** From the start, each time. */
  bytes(): AsyncIterable<Buffer>;
}

/** An export, or one and its increments in order. A file may hold several, one after another. */
export type ExportChain = ExportFile | readonly ExportFile[];

/** Reads the lines of a chain of exports in turn, and knows which it is at. */
export class ExportReader {
  name = '';
  private readonly files: readonly ExportFile[];
  private line = 1;
  private bytesRead = 0;
  private previous: { name: string; seal: Seal } | undefined;

  constructor(chain: ExportChain) {
    this.files = [chain].flat();
  }

  get place(): string {
    return `${this.files.length > 1 ? `${this.name}, ` : ''}line ${this.line}`;
  }

  /** NaN where a size is not known. */
  get share(): number {
    return this.bytesRead / this.files.reduce((sum, { size = NaN }) => sum + size, 0);
  }

  async *entries(): AsyncIterable<Header | SealedEvent | LastLine> {
    for (const file of this.files) {
      [this.name, this.line] = [file.name, 1];
      let state: 'empty' | 'open' | 'sealed' = 'empty';
      for await (const text of savedLines(this.counted(file), file.name)) {
        if (text && state === 'open') {
          const entry = parseLine(text);
          if ('digest' in entry) [state, this.previous] = ['sealed', { name: file.name, seal: entry }];
          yield entry;
        } else if (text) {
          if (state === 'sealed' && !startsIncrement(text))
            throw new BadLine('comes after the seal, which ends an export');
          yield this.linked(checkHeader(text, file.name));
          state = 'open';
        }
        this.line++;
      }
      this.line--;
      if (state === 'empty') throw new UserError(`${file.name} is empty`);
      if (state === 'open') throw new BadLine('ends the file, and no seal has come: the file was cut short');
    }
  }

  private linked(header: Header): Header {
    if (!this.previous) return header;
    const { after } = header;
    const { name, seal } = this.previous;
    if (after && sealText(after) === sealText(seal)) return header;
    const cause = !after
      ? 'is a whole export, which can only come first'
      : `goes on from event ${after.events} (${sealText(after)}), and ${name} before it ends at event ${seal.events}: ${whyApart(after, seal)}`;
    throw new UserError(`the chain of backups is broken: ${this.name} ${cause}`);
  }

  private async *counted(file: ExportFile): AsyncIterable<Buffer> {
    for await (const chunk of file.bytes()) {
      this.bytesRead += chunk.length;
      yield chunk;
    }
  }
}

function whyApart(after: Seal, end: Seal): string {
  if (after.events === end.events) return 'they are of different logs';
  return after.events > end.events ? 'a backup between them is missing' : 'they overlap, or are out of order';
}
