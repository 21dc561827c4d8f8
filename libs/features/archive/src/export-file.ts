import { UserError } from '@kulkutie/errors';
import type { SealedEvent } from '@kulkutie/event-log';
import { BadLine, checkHeader, type LastLine, parseLine } from './export-format';
import { type Damage, type Findings, LogCheck } from './log-check';
import { savedLines } from './saved-lines';
import { TimesDigest } from './seal';
import type { CheckOptions } from './verify-log';

export interface ExportFile {
  readonly name: string;
  /** From the start, each time. */
  bytes(): AsyncIterable<Buffer>;
}

export interface ExportFindings extends Findings {
  readonly firstRulesHash?: string;
}

/** Reads an export's lines in turn, and knows which it is at. */
export class ExportReader {
  line = 1;
  /** From the last line, once that is read. */
  seal: LastLine | undefined;

  constructor(private readonly file: ExportFile) {}

  async *events(): AsyncIterable<SealedEvent> {
    let started = false;
    for await (const text of savedLines(this.file.bytes())) {
      if (text && this.seal) throw new BadLine('comes after the seal, which ends an export');
      if (text && started) {
        const entry = parseLine(text);
        if ('digest' in entry) this.seal = entry;
        else yield entry;
      } else if (text) {
        checkHeader(text, this.file.name);
        started = true;
      }
      this.line++;
    }
    this.line--;
    if (!started) throw new UserError(`${this.file.name} is empty`);
    if (!this.seal) throw new BadLine('ends the file, and no seal has come: the file was cut short');
  }
}

export async function verifyExport(
  file: ExportFile,
  { seal, onProgress }: CheckOptions = {},
): Promise<ExportFindings> {
  const reader = new ExportReader(file);
  const check = new LogCheck(seal);
  const times = new TimesDigest();
  try {
    for await (const event of reader.events()) {
      times.add(event);
      check.add(event);
      if (check.damage?.event) check.damage = atLine(reader.line, check.damage);
      if (check.damage) break;
      onProgress?.('checked', check.sealer.events);
    }
    const found = check.sealer.seal;
    if (reader.seal?.digest !== found.digest || reader.seal.events !== found.events) {
      const message = `the ${found.events} events are not the ${reader.seal?.events} that the last line seals: lines were removed, moved or rewritten`;
      check.damage ??= { code: 'seal', message };
    } else if ((reader.seal.times ?? new TimesDigest().hex()) !== times.hex()) {
      check.damage ??= {
        code: 'changed',
        message: 'the times of recording are not those that the last line sums up',
      };
    }
  } catch (error) {
    if (!(error instanceof BadLine)) throw error;
    check.damage = { code: 'unreadable', message: `line ${reader.line} ${error.message}` };
  } finally {
    check.close();
  }
  return { ...check.findings(), firstRulesHash: check.sealer.firstRulesHash };
}

function atLine(line: number, damage: Damage): Damage {
  const hint =
    damage.code === 'changed' ? '. A tool that sorts keys or normalises text changes events too' : '';
  return { ...damage, message: `line ${line}: ${damage.message}${hint}` };
}
