import {
  type Checked,
  checkFields,
  DAY,
  type Fault,
  fault,
  fromText,
  isBlank,
  Mandatory,
  oneOf,
  Optional,
  passengerTrack,
  type Schema,
  schemaOf,
  shortText,
  STATION_CODE,
  TIME,
  TRACK,
  TRAIN_NUMBER,
} from '@kulkutie/basics';
import type { SentFields } from '../definition';
import { carriesPassengers } from '../timetable/passenger-trains';
import type { Timetable } from '../timetable/timetable';
import type { Override, OverrideAction } from './override';

const PASSENGER_TRACK = fromText('1 to 3 letters or digits, and not 0', TRACK.schema, passengerTrack);

class OverrideFields {
  @Mandatory(TRAIN_NUMBER) trainNumber!: string;
  @Mandatory(DAY) departureDate!: string;
  @Mandatory(STATION_CODE) stationCode!: string;
  @Optional(TIME) scheduledTime?: string;
  @Mandatory(oneOf<OverrideAction>('SET', 'HIDE', 'RELEASE')) action!: OverrideAction;
  @Optional(PASSENGER_TRACK) track?: string;
  @Optional(shortText(500)) reason?: string;
}

export class Author {
  @Mandatory(shortText(64)) author!: string;
}

export const OVERRIDE_SCHEMA: Schema = {
  description: "An operator sets, hides or releases a call's track. The platform adds `author`.",
  ...schemaOf(OverrideFields, Author),
};

export function checkOverride(sent: SentFields, author: string): Checked<Override> {
  const checked = checkFields(OverrideFields, sent);
  const action = typeof sent.action === 'string' ? sent.action.trim().toUpperCase() : '';
  const errors = checked.ok ? [] : [...checked.errors];
  if (action === 'SET' && isBlank(sent.track))
    errors.push(fault('ERR1', 'track', 'is missing; it is mandatory with SET'));
  if (action === 'HIDE' && !isBlank(sent.track))
    errors.push(fault('INVALID_FIELD', 'track', 'is given; HIDE takes none'));
  if ((action === 'SET' || action === 'HIDE') && isBlank(sent.reason)) {
    errors.push(fault('ERR1', 'reason', `is missing; it is mandatory with ${action}`));
  }
  if (!checked.ok || errors.length > 0) return { ok: false, errors, warnings: checked.warnings };
  const { value } = checked;
  return { ...checked, value: { ...value, track: value.action === 'SET' ? value.track : undefined, author } };
}

/** An override that names no call would change nothing, and its author must hear so. */
export function faultsAgainst(override: Override, timetable: Timetable | undefined): Fault[] {
  const { trainNumber, departureDate, stationCode, scheduledTime, action } = override;
  if (!timetable)
    return [
      fault('UNKNOWN_TRAIN', 'trainNumber', `is ${trainNumber}, which has no timetable on ${departureDate}`),
    ];
  const rows = timetable.timeTableRows;
  const isHere = (index: number): boolean => rows[index]?.stationShortCode === stationCode;
  const visits = rows.filter(
    ({ type }, index) =>
      isHere(index) && !(type === 'DEPARTURE' && isHere(index - 1) && rows[index - 1]?.type === 'ARRIVAL'),
  );
  if (visits.length === 0)
    return [
      fault('UNKNOWN_CALL', 'stationCode', `is ${stationCode}, where train ${trainNumber} does not call`),
    ];
  const times = `train ${trainNumber} calls at ${stationCode} at ${visits
    .slice(0, 10)
    .map((row) => row.scheduledTime)
    .join(' and ')}`;
  if (scheduledTime === undefined && visits.length > 1)
    return [fault('AMBIGUOUS_CALL', 'scheduledTime', `is missing, and ${times}`)];
  if (
    scheduledTime !== undefined &&
    !rows.some((row, index) => isHere(index) && row.scheduledTime === scheduledTime)
  ) {
    return [fault('UNKNOWN_CALL', 'scheduledTime', `is ${scheduledTime}, but ${times}`)];
  }
  if (action === 'RELEASE') return [];
  if (!carriesPassengers(timetable))
    return [fault('UNKNOWN_CALL', 'trainNumber', `is ${trainNumber}, which carries no passengers`)];
  // A train that is cut short stops where its timetable says that it passes.
  const mayStop =
    rows.at(-1)?.cancelled === true || rows.some((row, index) => isHere(index) && row.commercialStop);
  return mayStop
    ? []
    : [
        fault(
          'UNKNOWN_CALL',
          'stationCode',
          `is ${stationCode}, where train ${trainNumber} does not stop for passengers`,
        ),
      ];
}
