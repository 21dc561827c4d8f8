const DAY = 86_400_000;
const YEAR_10000 = Date.UTC(10_000, 0, 1);
const [ZERO, DASH, T, COLON, DOT, Z] = [48, 45, 84, 58, 46, 90];

let lastDay = NaN;
let [year, month, date] = [0, 0, 0];

const digit = (value: number, place: number): number => ZERO + (((value / place) | 0) % 10);

/** The same as `new Date(at).toISOString()`, several times faster. A timetable has hundreds of times. */
export function isoTime(at: number): string {
  if (!(Number.isInteger(at) && at >= 0 && at < YEAR_10000)) return new Date(at).toISOString();
  const day = Math.floor(at / DAY);
  if (day !== lastDay) {
    const time = new Date(at);
    [lastDay, year, month, date] = [day, time.getUTCFullYear(), time.getUTCMonth() + 1, time.getUTCDate()];
  }
  const millis = (at - day * DAY) | 0;
  const hour = (millis / 3_600_000) | 0;
  const minute = ((millis / 60_000) | 0) % 60;
  const second = ((millis / 1000) | 0) % 60;
  // Joined pieces would stay pieces in memory, until something reads them.
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), DASH,
    digit(month, 10), digit(month, 1), DASH, digit(date, 10), digit(date, 1), T,
    digit(hour, 10), digit(hour, 1), COLON, digit(minute, 10), digit(minute, 1), COLON,
    digit(second, 10), digit(second, 1), DOT, digit(millis, 100), digit(millis, 10), digit(millis, 1), Z,
  );
}
