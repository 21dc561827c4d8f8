import {
  dayMarkOf,
  wordsOfDuration,
  dateOf,
  durationOf,
  fullTimeOf,
  parseTime,
  parseTypedTime,
  shortTimeOf,
  wallClockOf,
} from './helsinki';

describe('Helsinki time', () => {
  it('takes the day from Helsinki', () => {
    expect(dateOf('2025-02-09T22:00:00Z')).toBe('Mon 10 Feb 2025');
  });

  it('tells the two readings of the repeated autumn hour apart', () => {
    expect(fullTimeOf('2025-10-26T00:30:00Z')).toBe('Sun 26 Oct 2025 03:30:00 EEST');
    expect(fullTimeOf('2025-10-26T01:30:00Z')).toBe('Sun 26 Oct 2025 03:30:00 EET');
  });

  it.each(['6:53', '06.53', '06:53:00', '15.7.2020 6.53', ' 2020-07-15  6:53 ', '2020-07-15T03:53:00.000Z'])(
    'reads %j in the time control',
    (text) => {
      const helsinkiMidnight = Date.parse('2020-07-14T21:00:00Z');
      expect(parseTypedTime(text, helsinkiMidnight)).toBe(Date.parse('2020-07-15T03:53:00Z'));
    },
  );

  it.each(['', '25:00', '15.7', '31.2.2020 6:53', '7/15/2020'])('refuses %j in the time control', (text) => {
    expect(parseTypedTime(text, 0)).toBeUndefined();
  });

  it('reads back what it writes into the time control', () => {
    const instant = Date.parse('2025-01-01T23:59:58Z');
    expect(wallClockOf(instant)).toBe('2025-01-02T01:59:58');
    expect(parseTime(wallClockOf(instant))).toBe(instant);
  });

  it('stays in the second reading of the repeated hour', () => {
    const second = Date.parse('2025-10-26T01:30:00Z');
    expect(parseTime(wallClockOf(second), second)).toBe(second);
  });

  it('gives the date only for another day', () => {
    const now = '2025-02-10T08:00:00Z';
    expect(shortTimeOf('2025-02-09T22:00:00Z', now)).toBe('00:00:00');
    expect(shortTimeOf('2025-02-09T21:59:59Z', now)).toBe('9 Feb 23:59:59');
    expect(shortTimeOf('2020-07-15T03:53:00Z', now)).toBe('15 Jul 2020 06:53');
  });
});

it.each(['', 'yesterday', '12:30', '2025-02-30T10:00'])('takes %j for no time', (text) => {
  expect(parseTime(text)).toBeUndefined();
});

it('rounds a duration down, and never below zero', () => {
  expect([-5, 59_999, 60_000, 7_199_000, 200_000_000].map(durationOf)).toEqual([
    '0 s',
    '59 s',
    '1 min',
    '1 h',
    '2 days',
  ]);
});

it.each([
  ['2026-03-02T21:59:00Z', ''],
  ['2026-03-02T22:00:00Z', '+1'],
  ['2026-03-01T21:00:00Z', '−1'],
])('marks %s against the Helsinki day 2026-03-02 with "%s"', (time, mark) => {
  expect(dayMarkOf(time, '2026-03-02')).toBe(mark);
});

it.each([
  ['PT1H30M', '1 h 30 min'],
  ['P1DT1S', '1 day 1 s'],
  ['PT0S', '0 min'],
  ['soon', 'soon'],
])('words the duration %s', (iso, words) => expect(wordsOfDuration(iso)).toBe(words));
