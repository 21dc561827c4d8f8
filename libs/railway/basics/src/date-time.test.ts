import fc from 'fast-check';
import { DateTime } from 'luxon';
import { parseDateTime, parseDay } from './date-time';
import { addDays, helsinkiClock, helsinkiDayStart } from './helsinki-time';

const iso = (at?: number) => (at === undefined ? undefined : new Date(at).toISOString());

describe('an XML dateTime', () => {
  it.each([
    ['2020-07-15T03:53:10Z', '2020-07-15T03:53:10.000Z'],
    ['2020-07-15T06:53:10.1234567+03:00', '2020-07-15T03:53:10.123Z'],
    ['2020-07-15T06:53:10.5+0300', '2020-07-15T03:53:10.500Z'],
    ['2020-07-14T23:23:10-04:30', '2020-07-15T03:53:10.000Z'],
    ['2020-07-15T06:53:10', '2020-07-15T03:53:10.000Z'],
    ['2020-07-15 03:53:10Z', '2020-07-15T03:53:10.000Z'],
    ['2020-01-15T06:53:10', '2020-01-15T04:53:10.000Z'],
    ['2020-02-29T24:00:00Z', '2020-03-01T00:00:00.000Z'],
    ['2025-03-30T03:30:00', '2025-03-30T01:30:00.000Z'],
  ])('%s is %s', (text, expected) => {
    expect(iso(parseDateTime(text)?.at)).toBe(expected);
  });

  it.each([
    '2021-02-29T00:00:00Z',
    '2020-04-31T00:00:00Z',
    '2020-07-15T24:00:01Z',
    '2020-07-15T03:60:00Z',
    '2020-07-15T03:53:10+15:00',
    '0001-01-01T00:00:00',
    '9999-12-31T23:59:59-01:00',
    '2020-07-15',
    '15.7.2020 3:53',
  ])('%s is none', (text) => {
    expect(parseDateTime(text)).toBeUndefined();
  });

  it('takes the nearer reading in the repeated autumn hour', () => {
    const [summer, winter] = [Date.parse('2025-10-26T00:30:00Z'), Date.parse('2025-10-26T01:30:00Z')];
    expect(parseDateTime('2025-10-26T03:30:00', summer + 5000)).toEqual({ at: summer, otherReading: winter });
    expect(parseDateTime('2025-10-26T03:30:00', winter - 5000)).toEqual({ at: winter, otherReading: summer });
    expect(parseDateTime('2025-10-26T04:00:00')).toEqual({ at: Date.parse('2025-10-26T02:00:00Z') });
  });

  it("agrees with Luxon on Helsinki's clock, around the changes of time too", () => {
    const around = (text: string) => fc.integer({ min: -2e7, max: 2e7 }).map((ms) => Date.parse(text) + ms);
    const instants = fc.oneof(
      fc.integer({ min: 0, max: 4e12 }),
      around('2025-03-30T01:00Z'),
      around('2025-10-26T01:00Z'),
    );
    fc.assert(
      fc.property(instants, (at) => {
        const clock = DateTime.fromMillis(at, { zone: 'Europe/Helsinki' }).toISO({ includeOffset: false })!;
        expect(helsinkiClock(at)).toBe(clock);
        expect(parseDateTime(clock, at)?.at).toBe(at);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('a day', () => {
  it.each([
    ['2025-02-10', '2025-02-10'],
    ['2025-02-10+02:00', '2025-02-10'],
    ['2025-02-09T22:00:00Z', '2025-02-10'],
    ['2025-02-09T21:59:59Z', '2025-02-09'],
    ['2025-02-10T00:00:00', '2025-02-10'],
    ['2025-02-30', undefined],
    ['9999-12-31T23:00:00Z', undefined],
  ])('%s is %s', (text, day) => {
    expect(parseDay(text)).toBe(day);
  });

  it('is 25 hours long in autumn', () => {
    expect(helsinkiDayStart(addDays('2025-10-26', 1)) - helsinkiDayStart('2025-10-26')).toBe(25 * 3_600_000);
  });
});
