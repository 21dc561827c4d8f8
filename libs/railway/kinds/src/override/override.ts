import { IsOptional, Matches } from 'class-validator';
import {
  type Checked,
  checkFields,
  DAY,
  Described,
  type Fault,
  fault,
  fieldType,
  Is,
  isBlank,
  oneOf,
  PASSENGER_TRACK_PATTERN,
  type Sent,
  shortText,
  STATION_CODE,
  TIME,
  TRACK,
  TRAIN_NUMBER,
} from '@kulkutie/basics';
import { carriesPassengers } from '../timetable/passenger-trains';
import type { Timetable } from '../timetable/timetable';

export type OverrideAction = 'SET' | 'HIDE' | 'RELEASE';

const PASSENGER_TRACK = fieldType<string>({
  ...TRACK,
  expected: '1 to 3 letters or digits, and not 0',
  rules: [Matches(PASSENGER_TRACK_PATTERN)],
});

/** The name that a message was sent under, which under access control is the operator's token's. */
export const AUTHOR = shortText(64).schema;

/** An operator's word on a call's track. It holds against routes and timetables until it is released. */
export class Override {
  @Is(TRAIN_NUMBER) readonly trainNumber!: string;
  @Is(DAY) readonly departureDate!: string;
  @Is(STATION_CODE) readonly stationCode!: string;
  /** Of the call's arrival or departure. Needed only where the train calls at the station twice. */
  @IsOptional() @Is(TIME) readonly scheduledTime?: string;
  @Is(oneOf<OverrideAction>('SET', 'HIDE', 'RELEASE')) readonly action!: OverrideAction;
  @IsOptional() @Is(PASSENGER_TRACK) readonly track?: string;
  @IsOptional() @Is(shortText(500)) readonly reason?: string;
  @Described(AUTHOR) readonly author!: string;
}

export function checkOverride(sent: Sent, author: string): Checked<Override> {
  const checked = checkFields(Override, sent);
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
