import { route, timetable } from '@kulkutie/test-trains';
import { Railway, type Sent } from './given.fixture';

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
    '10:15 SCHEDULE',
    '10:29 CARRIED',
    '11:04 CARRIED',
  ]);
});

it('drops an estimate that a later actual time has overtaken', () => {
  const train = timetable(['HKI 10:00 8', 'PSL 10:05 4 estimate=10:40', 'TKL 10:15 2 actual=10:20']);
  expect(timesAfter(train)).toEqual(['10:00 SCHEDULE', '10:05 SCHEDULE', '10:20 ACTUAL']);
});

it('raises an estimate to the stop before it, but not to a place that is passed or cancelled', () => {
  const ends = (first: string) =>
    timesAfter(timetable([`HKI 10:00 8 estimate=10:30 ${first}`, 'PSL 10:05 4 estimate=10:10'])).at(-1);
  expect(['', 'pass', 'cancelled'].map(ends)).toEqual(['10:30 CARRIED', '10:10 ESTIMATE', '10:10 ESTIMATE']);
});
