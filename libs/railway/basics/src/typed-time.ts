import { parseDateTime, parseDay } from './date-time';
import { addDays, helsinkiDayStart } from './helsinki-time';

export const MOMENT_FORMS = 'a time such as 2020-07-15T06:57 (Helsinki) or 2020-07-15T03:57:00Z, or a date';
export const DAY_FORMS = 'a date such as 2020-07-15';

const FINNISH_DATE = /^(\d\d?)\.(\d\d?)\.(\d{4})/;

function isoDateFirst(text: string): string {
  const iso = (_: string, day: string, month: string, year: string): string =>
    `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  return text.trim().replace(/\s+/, ' ').replace(FINNISH_DATE, iso);
}

/** `2020-07-15` or `15.7.2020`. */
export function parseTypedDay(text: string): string | undefined {
  return parseDay(isoDateFirst(text));
}

/**
 * A time as people type it, in milliseconds since 1970. With no zone it is Helsinki's.
 * A date alone is the `start` or the `end` of that Helsinki day.
 * In the repeated autumn hour it is the reading nearer to `near`.
 */
export function parseMoment(text: string, edge: 'start' | 'end', near?: number): number | undefined {
  const typed = isoDateFirst(text).toUpperCase();
  if (/^[\d-]{10}$/.test(typed)) {
    const day = parseDay(typed);
    if (day === undefined || day.startsWith('9999')) return undefined;
    return helsinkiDayStart(edge === 'start' ? day : addDays(day, 1));
  }
  const parts = /^(.{10})[T ](\d\d?)[:.](\d\d)(?:[:.](\d\d(?:\.\d+)?))? ?(Z|[+-]?\d\d(?::?\d\d)?)?$/.exec(
    typed,
  );
  if (!parts) return undefined;
  const [, day, hour = '', minute, second = '00', zone = ''] = parts;
  // A `+` that was not escaped in a URL arrives as a space.
  const signed = /^\d/.test(zone) && typed.endsWith(` ${zone}`) ? `+${zone}` : zone;
  return parseDateTime(`${day}T${hour.padStart(2, '0')}:${minute}:${second}${signed}`, near)?.at;
}
