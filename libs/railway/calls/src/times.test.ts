import { line, route, timetable } from '@kulkutie/test-trains';
import { Railway, received, type Sent } from './given.fixture';

/** Each call's last row. */
function timesAfter(...messages: Sent[]): string[] {
  const railway = new Railway();
  railway.take(...messages);
  return railway
    .view()!
    .calls.map(
      ({ arrival, departure = arrival }) =>
        `${departure!.expectedTime.slice(11, 16)} ${departure!.timeSource}`,
    );
}

it('goes by the actual time, else the estimate, else the schedule and the lateness that routes show', () => {
  const train = timetable([
    'HKI 10:00 8 estimate=10:01 actual=10:02',
    'PSL 10:05 4 estimate=10:07',
    'TKL 10:15 2',
    'KE 10:25 1',
    'LH 11:00 3',
  ]);
  expect(timesAfter(train, route('T', '10:29', 'KE 1'))).toEqual([
    '10:02 ACTUAL',
    '10:07 ESTIMATE',
    '10:17 CARRIED',
    '10:29 CARRIED',
    '11:04 CARRIED',
  ]);
});

it('drops an estimate that a later actual time has overtaken', () => {
  const train = timetable(['HKI 10:00 8', 'PSL 10:05 4 estimate=10:40', 'TKL 10:15 2 actual=10:20']);
  expect(timesAfter(train)).toEqual(['10:00 SCHEDULE', '10:05 SCHEDULE', '10:20 ACTUAL']);
});

it('carries lateness past an estimate that an earlier row has overtaken, unless that row is cancelled', () => {
  const ends = (first: string) =>
    timesAfter(timetable([`HKI 10:00 8 estimate=10:30 ${first}`, 'PSL 10:05 4 estimate=10:10'])).at(-1);
  expect(['', 'pass', 'cancelled'].map(ends)).toEqual(['10:35 CARRIED', '10:35 CARRIED', '10:10 ESTIMATE']);
});

it('lets a stop absorb lateness up to its length, and carries no earliness', () => {
  const after = (left: string) =>
    timesAfter(timetable([`HKI 10:00 8 actual=${left}`, 'PSL 10:05/10:15 4', 'LH 11:00 3'])).slice(1);
  expect(after('10:30')).toEqual(['10:35 CARRIED', '11:20 CARRIED']);
  expect(after('10:04')).toEqual(['10:15 SCHEDULE', '11:00 SCHEDULE']);
  expect(after('09:58')).toEqual(['10:15 SCHEDULE', '11:00 SCHEDULE']);
});

it('lets no train leave before it has arrived', () => {
  expect(timesAfter(line('PSL 10:05/10:06 4 arrived=10:30 estimate=10:06'))[1]).toBe('10:30 CARRIED');
});

it('expects no row after a later actual time', () => {
  const train = timetable(['HKI 10:00 8 actual=10:10', 'PSL 10:10 4', 'TKL 10:15 2 actual=10:18']);
  expect(timesAfter(train)[1]).toBe('10:18 CARRIED');
});

it('expects no row before its route, unless that is cancelled or its clock is ahead', () => {
  const [stale, late] = [line('PSL 10:05/10:06 4 estimate=10:07'), route('T', '10:40', 'PSL 5')];
  expect(timesAfter(stale, late)[1]).toBe('10:40 CARRIED');
  expect(timesAfter(stale, late, route('C', '10:41', 'PSL 5'))[1]).toBe('10:07 ESTIMATE');
  expect(timesAfter(stale, received('10:01', late))[1]).toBe('10:07 ESTIMATE');
});
