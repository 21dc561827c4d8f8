import { stringify } from 'csv-stringify/sync';
import type { AuditEntry } from '@kulkutie/api-types';
import { datedAt, deliveryLine, faultLine, helsinkiTime, inert, inertLines } from './wording';

/** A spreadsheet's cell holds 32,767 characters, and a longer one spills into the rows below. */
const MAX_CELL = 32_000;

const COLUMNS: Record<string, (entry: AuditEntry) => string | undefined> = {
  helsinki_time: (entry) => helsinkiTime(datedAt(entry)),
  kind: ({ kind }) => kind,
  train: ({ trainNumber }) => trainNumber,
  departure_date: ({ departureDate }) => departureDate,
  summary: ({ summary }) => inert(summary),
  note: ({ note }) => note,
  sender: ({ sender }) => sender,
  verdict: ({ verdict }) => verdict,
  errors: ({ errors }) => errors.map(faultLine).map(inert).join('\n'),
  warnings: ({ warnings }) => warnings.map(faultLine).map(inert).join('\n'),
  deliveries: ({ deliveries }) => deliveries.map(deliveryLine).map(inert).join('\n'),
  id: ({ id }) => id,
  caused_by: ({ causedBy }) => causedBy,
  original: ({ original }) => original?.text,
  helsinki_recorded_at: ({ recordedAt }) => helsinkiTime(recordedAt),
  mapping: ({ mapping }) => mapping?.id,
};

/** With a byte order mark, which is how a spreadsheet tells UTF-8. */
export const CSV_HEADING = `\uFEFF${Object.keys(COLUMNS).join(',')}\r\n`;

export function entryAsCsv(entry: AuditEntry): string {
  return csvLine(Object.values(COLUMNS).map((column) => column(entry) ?? ''));
}

/** A row in which no text can be a formula. A negative number stays a number. */
export function csvLine(values: readonly (string | number)[]): string {
  const cells = values.map((value) => (typeof value === 'number' ? value : cell(value)));
  return stringify([cells], { quoted: true, record_delimiter: 'windows' });
}

function cell(value: string): string {
  const whole = inertLines(value).join('\n');
  const text = whole.length > MAX_CELL ? `${whole.slice(0, MAX_CELL)}… (cut)` : whole;
  // A Finnish spreadsheet splits at semicolons and ignores these quotes, so a cell can also start after one.
  return text.replace(/(?<=^|[;\n\t])(?=(?:"|[^\S\n\t])*[=+\-@＝＋－＠])/g, "'");
}
