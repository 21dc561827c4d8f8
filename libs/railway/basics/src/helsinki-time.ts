import { DAY_MS, HOUR_MS } from './durations';
import { isoTime } from './iso-time';

const MAX_CACHED_HOURS = 10_000;

let offsetFormat: Intl.DateTimeFormat | undefined;
// Asking Intl takes microseconds, and the offset only changes on the hour.
const offsetByHour = new Map<number, number>();

/** How far Helsinki's clocks are ahead of UTC at an instant, in milliseconds. */
export function helsinkiOffset(at: number): number {
  const hour = Math.floor(at / HOUR_MS);
  let offset = offsetByHour.get(hour);
  if (offset === undefined) {
    offsetFormat ??= new Intl.DateTimeFormat('en', {
      timeZone: 'Europe/Helsinki',
      timeZoneName: 'longOffset',
    });
    const [, hours, minutes] = /GMT\+(\d\d):(\d\d)/.exec(offsetFormat.format(hour * HOUR_MS)) ?? [];
    offset = Number(hours) * HOUR_MS + Number(minutes) * 60_000;
    if (offsetByHour.size >= MAX_CACHED_HOURS) offsetByHour.clear();
    offsetByHour.set(hour, offset);
  }
  return offset;
}

/** What Helsinki's clocks show at an instant: `2020-07-15T06:53:10.000`. */
export function helsinkiClock(at: number): string {
  return isoTime(at + helsinkiOffset(at)).slice(0, -1);
}

/** An ISO time as people in Helsinki read it: `2020-07-15 06:53:10`. */
export function helsinkiText(time: string): string {
  return helsinkiClock(Date.parse(time)).slice(0, 19).replace('T', ' ');
}

/** The Helsinki day of an instant, YYYY-MM-DD. */
export function helsinkiDay(at: number): string {
  return helsinkiClock(at).slice(0, 10);
}

/**
 * The instants at which Helsinki's clocks show `clock` (given as if it were UTC), earliest first.
 * There are two in the repeated autumn hour. A time in the skipped spring hour is read as winter time.
 */
export function helsinkiInstants(clock: number): [number] | [number, number] {
  const before = clock - helsinkiOffset(clock - DAY_MS);
  const after = clock - helsinkiOffset(clock + DAY_MS);
  if (before === after || after + helsinkiOffset(after) !== clock) return [before];
  return before + helsinkiOffset(before) === clock ? [before, after] : [after];
}

/** The instant at which a Helsinki day, YYYY-MM-DD, begins. */
export function helsinkiDayStart(day: string): number {
  return helsinkiInstants(Date.parse(day))[0];
}

/** The day that is `days` after a day, both YYYY-MM-DD. */
export function addDays(day: string, days: number): string {
  return isoTime(Date.parse(day) + days * DAY_MS).slice(0, 10);
}
