import { helsinkiClock, helsinkiDay, helsinkiOffset, parseMoment } from '@kulkutie/basics';

/** An ISO 8601 time with a zone, or milliseconds since 1970. */
export type Instant = string | number;

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

export const millisecondsOf = (instant: Instant): number => new Date(instant).getTime();

/** `2020-07-15T06:53:10`. */
export const wallClockOf = (instant: Instant): string => helsinkiClock(millisecondsOf(instant)).slice(0, 19);
export const minuteOf = (instant: Instant): string => wallClockOf(instant).slice(11, 16);
export const secondOf = (instant: Instant): string => wallClockOf(instant).slice(11);

/** `Wed 15 Jul 2020`, from `2020-07-15`. */
export function nameOfDay(day: string): string {
  return new Date(day)
    .toUTCString()
    .replace(/, 0?/, ' ')
    .replace(/ 00:.*/, '');
}

export const dateOf = (instant: Instant): string => nameOfDay(wallClockOf(instant).slice(0, 10));

/** Tells the two readings of the repeated autumn hour apart. */
export const zoneOf = (instant: Instant): string =>
  helsinkiOffset(millisecondsOf(instant)) === 3 * HOUR ? 'EEST' : 'EET';

export const fullTimeOf = (instant: Instant): string =>
  `${dateOf(instant)} ${secondOf(instant)} ${zoneOf(instant)}`;

/** The time alone on the day of `now`, and the date too on any other. */
export function shortTimeOf(instant: Instant, now: Instant): string {
  const [date, today] = [dateOf(instant), dateOf(now)];
  if (date === today) return secondOf(instant);
  return date.slice(-4) === today.slice(-4)
    ? `${date.slice(4, -5)} ${secondOf(instant)}`
    : `${date.slice(4)} ${minuteOf(instant)}`;
}

export const parseTime = (text: string, near?: number): number | undefined =>
  parseMoment(text, 'start', near);

/** A time alone is on the day of `near`. */
export const parseTypedTime = (text: string, near: number): number | undefined =>
  parseTime(/^\s*\d\d?([:.]\d\d){1,2}\s*$/.test(text) ? `${helsinkiDay(near)} ${text}` : text, near);

/** A past moment and the running clock are both rounded so, or the two would show one second differently. */
export const roundedDown = (at: number, step: number): number => at - (at % step);

/** `+1` for a time on the Helsinki day after `day`, and nothing on that day. */
export function dayMarkOf(instant: Instant, day: string): string {
  const days = (Date.parse(wallClockOf(instant).slice(0, 10)) - Date.parse(day)) / (24 * HOUR);
  return days === 0 ? '' : `${days > 0 ? '+' : '−'}${Math.abs(days)}`;
}

const UNITS = ['years', 'months', 'weeks', 'days', 'h', 'min', 's'];

/** `1 h 30 min`, from `PT1H30M`. Other text stays as it is. */
export function wordsOfDuration(iso: string): string {
  const parts =
    /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/.exec(iso);
  if (!parts) return iso;
  const words = UNITS.flatMap((unit, nth) => {
    const count = Number(parts[nth + 1] ?? 0);
    return count === 0 ? [] : `${count} ${count === 1 ? unit.replace(/\Bs$/, '') : unit}`;
  });
  return words.join(' ') || '0 min';
}

export function durationOf(milliseconds: number): string {
  const seconds = Math.max(0, Math.floor(milliseconds / SECOND));
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  if (seconds < 48 * 3600) return `${Math.floor(seconds / 3600)} h`;
  return `${Math.floor(seconds / 86_400)} days`;
}
