import type { RouteSet, Timetable } from '@kulkutie/kinds';
import { MINUTE } from './durations';
import {
  buildTimetable,
  markOf,
  movedToDay,
  simulateEndlessly,
  simulateNetwork,
  simulateTimetables,
  type Step,
} from './index';
import { AFTERMATH } from './run-script';
import { LONGEST_RUN, timetableOfSlot } from './schedule';

const NOON = Date.parse('2025-02-10T10:00:00Z');

const labelsOf = (steps: Step[]): string[] =>
  steps.flatMap(({ events }) => events.map(({ kind, data }) => markOf(kind, data).label));

function upTo(time: number, steps: Iterable<Step>): Step[] {
  const taken = [];
  for (const step of steps) {
    if (step.at >= time) break;
    taken.push(step);
  }
  return taken;
}

describe('the simulated network', () => {
  it('is as rough as a real feed', () => {
    const steps = [...simulateNetwork({ seed: 1, from: NOON, trains: 150, receipt: 'on time' })];
    const sent = <Data>(kind: string) =>
      steps
        .filter((step) => step.events[0]?.kind === kind)
        .map(({ at, events }) => ({ at, ...(events[0]!.data as Data) }));
    const versions = sent<Timetable>('timetable');
    const routes = sent<RouteSet>('routeset');
    const rows = versions.flatMap(({ timeTableRows }) => timeTableRows);
    const minutesLate = ({ scheduledTime, liveEstimateTime = scheduledTime }: (typeof rows)[number]) =>
      (Date.parse(liveEstimateTime) - Date.parse(scheduledTime)) / MINUTE;

    expect(new Set(routes.map(({ messageId }) => messageId))).toEqual(new Set([1]));
    expect(versions.length / 150).toBeGreaterThan(24);
    expect(versions.map(({ trainType }) => trainType)).toEqual(
      expect.arrayContaining(['T', 'HV', 'V', 'IC']),
    );
    expect({
      heldRingTrain: versions.some(
        (it) => /I|P/.test(it.commuterLineID ?? '') && it.timeTableRows.some((row) => minutesLate(row) > 25),
      ),
      actualTime: rows.some((row) => row.actualTime),
      shortTurn: rows.some((row) => row.cancelled),
      unknownTrack: rows.some((row) => row.unknownTrack),
      byTimetable: labelsOf(steps).some((label) => label.includes('by timetable CHANGED')),
      clockAhead: routes.some(({ at, timeStamp }) => Date.parse(timeStamp) > at + 2 * MINUTE),
      clockBehind: routes.some(({ at, timeStamp }) => Date.parse(timeStamp) < at - MINUTE),
      noDate: routes.some(({ routeType, departureDate }) => routeType === 'T' && !departureDate),
      zeroDate: routes.some(({ departureDate }) => departureDate === '1970-01-01'),
      wrongDate: routes.some(({ departureDate }) => departureDate === '2025-02-11'),
    }).toEqual({
      heldRingTrain: true,
      actualTime: true,
      shortTurn: true,
      unknownTrack: true,
      byTimetable: true,
      clockAhead: true,
      clockBehind: true,
      noDate: true,
      zeroDate: true,
      wrongDate: true,
    });
  });

  it('plays every sort of message and outcome, in the order of time', () => {
    const steps = [...simulateNetwork({ seed: 1, from: NOON, trains: 100 })];
    const text = [...labelsOf(steps), ...steps.map((step) => `${step.verdict} ${step.payload()[0]}`)].join(
      '\n',
    );
    const sorts = 'CHANGED,RESTORED,WITHDRAWN,CONFIRMED,CONFLICT,NOTICE,ACTIVE,FINISHED,Z S SIM,Z C SIM';
    for (const sort of [...sorts.split(','), 'rejected <', 'rejected {', 'duplicate <', 'duplicate {']) {
      expect(text).toContain(sort);
    }
    expect(steps.filter((step, index) => step.at < (steps[index - 1]?.at ?? 0))).toEqual([]);
    expect(steps.filter(({ sender }) => !sender.startsWith('sim-'))).toEqual([]);
  });

  it('depends on the seed alone', () => {
    const play = (seed: string): string[] =>
      [...simulateNetwork({ seed, from: NOON, trains: 3 })].map((step) => step.payload());
    expect(play('a')).toEqual(play('a'));
    expect(play('a')).not.toEqual(play('b'));
  });

  it('ends every run within the time that the demo looks back', () => {
    for (let slot = 0; slot < 50; slot++) {
      const times = timetableOfSlot(slot).timeTableRows.map((row) => Date.parse(row.scheduledTime));
      expect(times.at(-1)! - times[0]!).toBeLessThan(LONGEST_RUN - AFTERMATH);
    }
  });
});

describe('the endless railway', () => {
  const NIGHT = Date.parse('2025-02-10T01:00:00Z');
  const stop = NIGHT + 20 * MINUTE;
  const first = upTo(stop, simulateEndlessly({ seed: 1, since: NIGHT }));

  it('is busy in the middle of the night', () => {
    const labels = labelsOf(first.filter(({ at }) => at >= NIGHT));
    const changes = labels.filter((label) => label.startsWith('trackchange'));
    expect(labels.length / 1200).toBeGreaterThan(1);
    expect(1200 / changes.length).toBeGreaterThan(10);
    expect(1200 / changes.length).toBeLessThan(30);
  });

  it('has a conflict, a rejection and work in force to show', () => {
    const text = labelsOf(first).join('\n');
    for (const sort of ['CONFLICT', 'ACTIVE', 'restriction']) expect(text).toContain(sort);
    expect(first.map(({ verdict }) => verdict)).toContain('rejected');
  });
});

describe('given timetables', () => {
  const given = buildTimetable({
    trainNumber: '7',
    departsAt: NOON,
    stops: [{ station: 'HKI' }, { station: 'PSL' }],
  });

  it('are played in their newest version only', () => {
    const versions = [{ ...given, version: 2, cancelled: true }, given];
    expect(labelsOf([...simulateTimetables(versions, 1)])).toEqual(['timetable 7 2025-02-10 v2 2 rows']);
  });

  it('keep their Helsinki times on another day', () => {
    const moved = movedToDay(given, '2025-07-01');
    expect([moved.departureDate, moved.timeTableRows[0]!.scheduledTime]).toEqual([
      '2025-07-01',
      '2025-07-01T09:00:00.000Z',
    ]);
  });
});
