import { timetable } from './log.fixture';
import { firstOf, packChanges, withChanges } from './timetable-changes';

const edited = (edit) => ({
  ...timetable('4', { version: 2 }),
  timeTableRows: edit(timetable().timeTableRows),
});
const late = (row, seconds) => new Date(Date.parse(row.scheduledTime) + seconds * 1000).toISOString();
const estimated = edited((rows) =>
  rows.map((row) => ({ ...row, liveEstimateTime: late(row, 61), estimateSource: 'COMBOCALC' })),
);

it.each([
  ['no times', edited((rows) => rows)],
  ['estimates', estimated],
  ['an early time', edited(([one, ...rest]) => [{ ...one, actualTime: late(one, -1.001) }, ...rest])],
  ['a time on the dot', edited(([one]) => [{ ...one, actualTime: late(one, 0), differenceInMinutes: 0 }])],
  ['a time in another form', edited(([one]) => [{ ...one, actualTime: '2026-03-02T14:00:00+02:00' }])],
  ['other tracks', timetable('7')],
  ['fewer rows', edited((rows) => rows.slice(2))],
  ['more rows', edited((rows) => [...rows, ...rows])],
])('gives back a version with %s, whatever times the first had', (_, version) => {
  for (const first of [timetable(), estimated]) {
    const packed = packChanges(version, 2 ** 40, first);
    expect([firstOf(packed), withChanges(packed, structuredClone(first))]).toEqual([2 ** 40, version]);
  }
});
