import { parse } from 'csv-parse/sync';
import { printable } from '@kulkutie/basics';
import type { Encoding } from './encoding';
import {
  endOfBlanks,
  find,
  type Format,
  type Frame,
  type Joint,
  LINE_END,
  LINES,
  type Parsed,
} from './format';
import { unreadable } from './limits';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_HEADER_LENGTH = 16_384;
const MAX_HEADER_LINE = 10;
const NO_HEADER = unreadable(
  'MALFORMED',
  'the payload is neither JSON nor CSV with a row that names its columns, such as id,kind,station,name,signalType',
);

/** Rows under a header, with whichever delimiter the header has. Each row is an object by column name. */
export class CsvFormat implements Format {
  readonly name = 'csv';
  readonly overlap = 0;
  readonly unclosed = false;
  private delimiter = ',';
  private field = fieldPattern(',');
  private columns?: string[];
  private joint: Joint = LINES;

  constructor(private readonly encoding: Encoding) {}

  frameAt(units: string, start: number): Frame {
    if (!this.columns) return this.headerFrame(units, start);
    if ('\r\n'.includes(units.charAt(start))) return { end: start + 1, filler: true };
    const end = this.endOfRow(units, start);
    return isEmptyRow(units.slice(start, end)) ? { end, filler: true } : { end, joint: this.joint };
  }

  endOfOversized(units: string): number | undefined {
    return this.columns && find(LINE_END, units, 0);
  }

  parse(text: string): Parsed {
    const columns = this.columns ?? [];
    try {
      const cells = this.cellsOf(text);
      if (cells.slice(columns.length).some((cell) => cell !== '')) {
        const counts = `${cells.length} cells under ${columns.length} columns`;
        return {
          fault: unreadable('MALFORMED', `the row has ${counts}; quote a cell that holds the delimiter`),
        };
      }
      return {
        value: Object.fromEntries(cells.slice(0, columns.length).map((cell, i) => [columns[i], cell])),
      };
    } catch (error) {
      return {
        fault: unreadable('MALFORMED', `the row is not valid CSV: ${printable((error as Error).message)}`),
      };
    }
  }

  /** Lines above the header, such as a title or Excel's `sep=;`, are passed over. */
  private headerFrame(units: string, start: number): Frame {
    const first = endOfBlanks(units, start);
    if (first === units.length) return { end: first, filler: true };
    const top = units.slice(lineStart(units, first), first + MAX_HEADER_LENGTH);
    for (const { 0: line, index } of [...top.matchAll(/[^\r\n]+/g)].slice(0, MAX_HEADER_LINE)) {
      for (const delimiter of DELIMITERS) {
        this.delimiter = delimiter;
        const names = this.parseHeader(line);
        if (names.length < 2 || !names.some((name) => name.toLowerCase() === 'id')) continue;
        this.columns = names;
        this.field = fieldPattern(delimiter);
        this.joint = { ...LINES, open: `${line}\n` };
        return { end: lineStart(units, first) + index + line.length, filler: true };
      }
    }
    return { end: units.length, fault: NO_HEADER };
  }

  private parseHeader(header: string): string[] {
    try {
      return this.cellsOf(this.encoding.textOf(header));
    } catch {
      return [];
    }
  }

  private cellsOf(row: string): string[] {
    const { delimiter } = this;
    // Setting up the parser costs far more than a row, and few rows have quotes.
    const cells = row.includes('"')
      ? (parse(row, { delimiter, relax_quotes: true, ltrim: delimiter !== '\t' })[0] ?? [])
      : row.split(delimiter);
    return cells.map((cell) => cell.trim());
  }

  private endOfRow(units: string, start: number): number {
    for (this.field.lastIndex = start; ; this.field.lastIndex++) {
      this.field.test(units);
      if (units.charAt(this.field.lastIndex) !== this.delimiter) return this.field.lastIndex;
    }
  }
}

/** A quote that is not closed at the end of a cell opens nothing, so it spoils its own row alone. */
function fieldPattern(delimiter: string): RegExp {
  return new RegExp(`"[^"]*(?:""[^"]*){0,1000}"(?![^${delimiter}\r\n])|[^${delimiter}\r\n]*`, 'y');
}

/** Where the blanks before `at` start on its own line: they may be tabs before an empty first column. */
function lineStart(units: string, at: number): number {
  while (units.charAt(at - 1) === '\t') at--;
  return at;
}

function isEmptyRow(row: string): boolean {
  return !/[^\0- ,;|"]/.test(row);
}
