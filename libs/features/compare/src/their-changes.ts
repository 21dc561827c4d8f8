import {
  asText,
  checkFields,
  DAY,
  fieldNamesOf,
  fieldType,
  Is,
  isoTime,
  isRecord,
  parseDateTime,
  parseMoment,
  parseTypedDay,
  STATION_CODE,
  TIME,
  TRACK,
  TRAIN_NUMBER,
} from '@kulkutie/basics';
import { UserError } from '@kulkutie/errors';
import { columnKey, readRows } from '@kulkutie/formats';

const FAULTS_SHOWN = 10;

const TYPED_DAY = fieldType<string>({
  ...DAY,
  expected: 'a date such as 2020-07-15 or 15.7.2020',
  normalise: asText((text) => DAY.read(text) ?? parseTypedDay(text)),
});

const TYPED_TIME = fieldType<string>({
  ...TIME,
  expected: 'a date and a time, such as 2020-07-15T03:57:00Z or 15.7.2020 6.57 (Helsinki)',
  normalise: asText((text) => {
    const at = parseDateTime(text)?.at ?? parseMoment(text, 'start');
    const isDateAlone = !/[T\s]/i.test(text.trim());
    return at === undefined || isDateAlone ? undefined : isoTime(at);
  }),
});

/** A track change as another platform recorded it. */
export class TheirChange {
  @Is(TRAIN_NUMBER) readonly trainNumber!: string;
  @Is(TYPED_DAY) readonly departureDate!: string;
  @Is(STATION_CODE) readonly stationCode!: string;
  @Is(TRACK) readonly track!: string;
  @Is(TYPED_TIME) readonly time!: string;
}

/** A row that was left out would show as a difference, so any fault refuses the whole file. */
export function readTheirChanges(name: string, file: Uint8Array): TheirChange[] {
  if (file.length === 0) throw new UserError(`${name} is empty`);
  const fields = new Map(fieldNamesOf(TheirChange).map((field) => [columnKey(field), field]));
  const [changes, faults]: [TheirChange[], string[]] = [[], []];
  let row = 0;
  for (const parsed of readRows(file, 'trainNumber')) {
    const where = `  row ${++row}: `;
    if ('fault' in parsed) faults.push(where + parsed.fault.message);
    else {
      const cells = Object.entries(isRecord(parsed.value) ? parsed.value : {});
      const named = cells.map(([column, value]) => [fields.get(columnKey(column)) ?? '', wholeIfSo(value)]);
      const checked = checkFields(TheirChange, Object.fromEntries(named));
      if (checked.ok) changes.push(checked.value);
      else faults.push(where + checked.errors.map(({ message }) => message).join('. '));
    }
  }
  if (faults.length === 0) return changes;
  const heading = `${faults.length} of the ${row} rows in ${name} cannot be read; each needs ${[...fields.values()].join(', ')}`;
  throw new UserError([heading, ...faults.slice(0, FAULTS_SHOWN)].join('\n'));
}

/** A table of numbers may save track 5 as `5.0`, which would be another track. */
function wholeIfSo(cell: unknown): unknown {
  return typeof cell === 'string' ? cell.replace(/^(\d+)[.,]0{1,2}$/, '$1') : cell;
}
