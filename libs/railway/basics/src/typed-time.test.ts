import { parseMoment, parseTypedDay } from './typed-time';

it.each([
  ['2020-07-15T03:57:00Z', '2020-07-15T03:57:00.000Z'],
  ['2020-07-15T06:57', '2020-07-15T03:57:00.000Z'],
  ['2020-01-15 6:57:01.5', '2020-01-15T04:57:01.500Z'],
  ['15.7.2020 6.57', '2020-07-15T03:57:00.000Z'],
  ['2020-07-15T06:57:00+01:00', '2020-07-15T05:57:00.000Z'],
  ['2020-07-15T06:57:00 01:00', '2020-07-15T05:57:00.000Z'],
  ['2020-07-15', '2020-07-14T21:00:00.000Z'],
])('reads the time %s', (typed, meant) => {
  expect(parseMoment(typed, 'start')).toBe(Date.parse(meant));
});

it('ends a date where its Helsinki day ends, also on the day that is 25 hours long', () => {
  expect(parseMoment('2020-10-25', 'end')! - parseMoment('2020-10-25', 'start')!).toBe(25 * 3_600_000);
});

it.each(['', 'yesterday', '2020-02-30', '2020-07-15T25:00', '1594785420', '7/15/2020'])(
  'refuses %j',
  (typed) => {
    expect(parseMoment(typed, 'start')).toBeUndefined();
    expect(parseTypedDay(typed)).toBeUndefined();
  },
);
