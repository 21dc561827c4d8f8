import { type Options, parse } from 'csv-parse/sync';
import { type Frame, LINES, type Parsed } from './frame';
import { unreadable } from './limits';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_HEADER_LINE = 10;
/** So that a reader who has met its limit need not wait for the rest. */
const ROWS_AT_ONCE = 1000;
/** Spreadsheets save rows that were once in use, and old tools end a file with Ctrl-Z. */
const EMPTY_ROW = /^(?:[^!-\uffff\r\n]|[,;|]|""){1,1000}$/gm;
const OPEN_QUOTE = unreadable(
  'MALFORMED',
  'the row has a quote that is not closed, and takes in the rows after it',
);

type Row = Frame & { readonly bytes: Buffer };

const optionsFor = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: ['\r\n', '\n', '\r'],
  ltrim: delimiter !== '\t',
  relax_quotes: true,
  relax_column_count: true,
  skip_empty_lines: true,
  skip_records_with_error: true,
});

/** `Train number` and `train_number` both name `trainNumber`. */
export const columnKey = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** Each row under the header, as an object by column name. A title above it, or Excel's `sep=;`, is passed over. */
export function* csvRows(text: string, key = 'id'): Generator<Row> {
  const header = headerOf(text, key);
  if (!header) {
    const complaint = `the payload is neither JSON nor CSV with a row that names its columns, one of them ${key}`;
    return yield {
      end: Infinity,
      bytes: Buffer.from(text),
      parsed: { fault: unreadable('MALFORMED', complaint) },
    };
  }
  const { line, delimiter, columns } = header;
  const joint = { ...LINES, open: `${line}\n` };
  let rest: Buffer = Buffer.from(text.slice(header.end).replace(EMPTY_ROW, ''));
  for (let more = true; more;) {
    const [body, rows]: [Buffer, Row[]] = [rest, []];
    parse(body, {
      ...optionsFor(delimiter),
      to: ROWS_AT_ONCE,
      on_record(cells: string[], { bytes: end }) {
        const row = rest.toString('utf8', 0, end - (body.length - rest.length));
        const bytes = Buffer.from(row.replace(/^[\r\n]+|\r?\n$|\r$/g, ''));
        rows.push({ end: Infinity, bytes, joint, parsed: rowOf(cells, columns) });
        rest = body.subarray(end);
        return null;
      },
    });
    yield* rows;
    more = rows.length === ROWS_AT_ONCE;
  }
  if (rest.includes('"')) yield { end: Infinity, bytes: rest, parsed: { fault: OPEN_QUOTE } };
}

function headerOf(
  text: string,
  key: string,
): { line: string; end: number; delimiter: string; columns: string[] } | undefined {
  const lines = [...text.slice(0, 16_384).matchAll(/[^\r\n]+/g)].slice(0, MAX_HEADER_LINE);
  for (const { 0: line, index } of lines) {
    for (const delimiter of DELIMITERS) {
      const columns = (parse(line, optionsFor(delimiter))[0] ?? []).map((name) => name.trim());
      if (columns.length > 1 && columns.some((name) => columnKey(name) === columnKey(key)))
        return { line, end: index + line.length, delimiter, columns };
    }
  }
  return undefined;
}

function rowOf(cells: readonly string[], columns: readonly string[]): Parsed {
  if (cells.some((cell) => cell.startsWith('"') && /[\r\n]/.test(cell))) return { fault: OPEN_QUOTE };
  if (cells.slice(columns.length).some((cell) => cell.trim() !== '')) {
    const counts = `${cells.length} cells under ${columns.length} columns`;
    return { fault: unreadable('MALFORMED', `the row has ${counts}; quote a cell that holds the delimiter`) };
  }
  return {
    value: Object.fromEntries(cells.slice(0, columns.length).map((cell, at) => [columns[at], cell.trim()])),
  };
}
