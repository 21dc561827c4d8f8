import { helsinkiDay, helsinkiInstants } from './helsinki-time';
import { isoTime } from './iso-time';

const CLOCK = String.raw`(\d{4})-(\d\d)-(\d\d)(?:[T-]|\s+)(\d\d)[:.](\d\d)[:.](\d\d)(?:[.,](\d+))?`;
// Go and Java write the zone's name after its offset.
const OFFSET = String.raw`(?:UTC|GMT)?([+-]\d\d(?::?\d\d)?)(?: [A-Z]{3,4})?`;
const DATE_TIME = new RegExp(
  String.raw`^${CLOCK}(?:\s*(?:${OFFSET}|(Z|UTC|GMT|EES?T))(?:\[[\w/]+\])?| Europe/Helsinki)?$`,
  'i',
);
const ZONES: Readonly<Record<string, string>> = { Z: '+00', UTC: '+00', GMT: '+00', EET: '+02', EEST: '+03' };
const DATE = /^((\d{4})-(\d\d)-(\d\d))(?:Z|[+-]\d\d:\d\d)?$/;
// Earlier years are a sender's "unset" values, such as 0001-01-01. Later ones do not fit four digits.
const FIRST_YEAR = 1900;
const LAST_INSTANT = Date.UTC(9999, 11, 31, 23, 59, 59, 999);

export interface DateTime {
  /** Milliseconds since 1970. */
  readonly at: number;
  /** The reading that was not taken, when a time with no zone falls in the repeated autumn hour. */
  readonly otherReading?: number;
}

/**
 * Reads an XML dateTime, also as databases write it: `2020-07-15 06:53:10,123 +03`. No zone means Helsinki time;
 * in the repeated autumn hour the reading nearest to `near` is taken, or the earlier one. Undefined for what is no
 * real date and time.
 */
export function parseDateTime(text: string, near = -Infinity): DateTime | undefined {
  const parts = DATE_TIME.exec(text);
  if (!parts) return undefined;
  const midnight = midnightOf(Number(parts[1]), Number(parts[2]), Number(parts[3]));
  const [hour, minute, second] = [Number(parts[4]), Number(parts[5]), Number(parts[6])];
  const fraction = parts[7] === undefined ? 0 : Number(parts[7].slice(0, 3).padEnd(3, '0'));
  const sinceMidnight = ((hour * 60 + minute) * 60 + second) * 1000 + fraction;
  // XML allows 24:00:00 for the end of a day.
  if (midnight === undefined || minute > 59 || second > 59 || sinceMidnight > 86_400_000) return undefined;

  const clock = midnight + sinceMidnight;
  const zone = parts[9] === undefined ? parts[8] : ZONES[parts[9].toUpperCase()];
  if (zone !== undefined) {
    const offset = offsetOf(zone);
    return offset === undefined || clock - offset > LAST_INSTANT ? undefined : { at: clock - offset };
  }
  const [first, last] = helsinkiInstants(clock);
  return last === undefined ? { at: first } : nearestReading({ at: first, otherReading: last }, near);
}

/** Takes the reading that is nearest to an instant. */
function nearestReading(time: DateTime, near: number): DateTime {
  const { at, otherReading } = time;
  if (otherReading === undefined || Math.abs(at - near) <= Math.abs(otherReading - near)) return time;
  return { at: otherReading, otherReading: at };
}

/** Both readings, in UTC and the nearer to `near` first, of a time with no zone in the repeated autumn hour. */
export function twoReadingsOf(sent: unknown, near: number | string): [string, string] | undefined {
  if (typeof sent !== 'string' || sent.endsWith('Z')) return undefined;
  const time = parseDateTime(sent.trim(), new Date(near).getTime());
  return time?.otherReading === undefined ? undefined : [isoTime(time.at), isoTime(time.otherReading)];
}

/** The Helsinki day, YYYY-MM-DD, of a plain date or an XML dateTime. Undefined for anything else. */
export function parseDay(text: string): string | undefined {
  const date = DATE.exec(text);
  if (date) {
    return midnightOf(Number(date[2]), Number(date[3]), Number(date[4])) === undefined ? undefined : date[1];
  }
  const dateTime = parseDateTime(text);
  const day = dateTime && helsinkiDay(dateTime.at);
  return day !== undefined && DATE.test(day) ? day : undefined;
}

function midnightOf(year: number, month: number, day: number): number | undefined {
  if (year < FIRST_YEAR || month < 1 || month > 12 || day < 1) return undefined;
  const midnight = Date.UTC(year, month - 1, day);
  return day <= 28 || midnight < Date.UTC(year, month, 1) ? midnight : undefined;
}

function offsetOf(zone: string): number | undefined {
  const minutes = zone.length > 3 ? Number(zone.slice(-2)) : 0;
  const total = Number(zone.slice(1, 3)) * 60 + minutes;
  if (minutes > 59 || total > 14 * 60) return undefined;
  return (zone.startsWith('-') ? -total : total) * 60_000;
}
