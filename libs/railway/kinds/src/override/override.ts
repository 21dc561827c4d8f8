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
import { notificationNumber } from '../notification/notification-id';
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

/** A sender's name is ASCII with no spaces, so `Päivi Öhman` sends as `Paivi-Ohman`. */
export function senderNameOf(author: string): string {
  return author
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .trim()
    .replace(/\s+/g, '-')
    .replace(/[^\w-]/gu, '_');
}

/** Only single sign-on gives such a name. */
export const isPersonsName = (name: string): boolean => /-sso-[\da-f]{8}$/i.test(name);

/** A message may spell its sender's name in full, but can name nobody else. */
export function authorOf({ author }: Sent, sender: string): string {
  if (isPersonsName(sender)) return sender;
  const name = typeof author === 'string' ? author.normalize('NFC').trim() : '';
  return /^[\p{L}\d '._-]{1,64}$/u.test(name) && senderNameOf(name) === sender ? name : sender;
}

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
  /** The event ID of the run's last override at the station, or `none`, as its author saw it. Not logged. */
  @IsOptional() @Is(shortText(36)) readonly basedOn?: string;
  @Described(AUTHOR) readonly author!: string;
}

export function checkOverride(sent: Sent, sender: string): Checked<Override> {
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
  const [{ value }, author] = [checked, authorOf(sent, sender)];
  return { ...checked, value: { ...value, track: value.action === 'SET' ? value.track : undefined, author } };
}

/** What keeps a train from being moved to a platform. */
export function obstacleOf({
  closedBy,
  takenBy,
}: {
  closedBy?: string;
  takenBy?: string;
}): string | undefined {
  return closedBy ? `closed by ${notificationNumber(closedBy)}` : takenBy && `taken by train ${takenBy}`;
}

/** An override that names no call ahead would change nothing, and its author must hear so. */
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
  const named = rows.findIndex(
    (row, index) => isHere(index) && (scheduledTime ?? row.scheduledTime) === row.scheduledTime,
  );
  if (named < 0) return [fault('UNKNOWN_CALL', 'scheduledTime', `is ${scheduledTime}, but ${times}`)];
  if (action === 'RELEASE') return [];
  if (!carriesPassengers(timetable))
    return [fault('UNKNOWN_CALL', 'trainNumber', `is ${trainNumber}, which carries no passengers`)];
  const refusal = (code: string, why: string): Fault[] => [
    fault(code, 'stationCode', `is ${stationCode}, where train ${trainNumber} ${why}`),
  ];
  const first = rows[named]?.type === 'DEPARTURE' && isHere(named - 1) ? named - 1 : named;
  const last = isHere(first + 1) ? first + 1 : first;
  const running = rows.slice(first, last + 1).filter(({ cancelled }) => !cancelled);
  const [end] = running.slice(-1);
  if (!end || timetable.cancelled) return refusal('CALL_CANCELLED', 'is cancelled');
  if (rows.slice(rows.indexOf(end)).some(({ actualTime }) => actualTime))
    return refusal('CALL_OVER', 'has already been');
  // A train that is cut short stops where its timetable says that it passes.
  const mayStop = rows.at(-1)?.cancelled === true || running.some(({ commercialStop }) => commercialStop);
  return mayStop ? [] : refusal('UNKNOWN_CALL', 'does not stop for passengers');
}
