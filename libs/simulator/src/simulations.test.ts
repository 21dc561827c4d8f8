import { readFileSync } from 'node:fs';
import { checkItem, decodePayload } from '@kulkutie/intake';
import { sharedData, withSharedData } from '@kulkutie/testing';
import type { Timetable } from '@kulkutie/timetables';
import { Deciders } from './deciders.fixture';
import { HOUR, MINUTE } from './durations';
import {
  buildTimetable,
  compare,
  markOf,
  movedToDay,
  simulateEndlessly,
  simulateNetwork,
  simulateTimetables,
  type Step,
} from './index';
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

/** Plays the steps through the real deciders, which must do as the script says. */
function expectAgreement(steps: Step[], format?: 'json'): Deciders {
  const deciders = new Deciders();
  const wrong = steps.filter((step) => deciders.receive(step, format) !== step.verdict);
  expect(wrong.map((step) => `not ${step.verdict}: ${step.payload(format)}`)).toEqual([]);
  const expected = steps.flatMap(({ events }) => events.map(({ kind, data }) => markOf(kind, data)));
  expect(compare(expected, deciders.published)).toEqual([]);
  return deciders;
}

describe('the simulated network', () => {
  it.each([
    ['a day', NOON, 30],
    ['midnight', Date.parse('2025-02-10T21:50:00Z'), 30],
    ['the spring clock change', Date.parse('2025-03-30T00:40:00Z'), 20],
    ['the autumn clock change', Date.parse('2025-10-26T00:40:00Z'), 20],
  ])('knows what the real deciders make of %s', (_, from, trains) => {
    const { warnings } = expectAgreement([...simulateNetwork({ seed: from, from, trains })]);
    expect(warnings).toEqual([]);
  });

  it('comes to the same when it is saved as JSON and sent a kind at a time', () => {
    const order = ['stations', 'elements', 'timetable', 'trackwork', 'restriction', 'routeset'];
    const steps = [...simulateNetwork({ seed: 4, from: NOON, trains: 25 })];
    expectAgreement(
      steps.sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind)),
      'json',
    );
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
      expect(times.at(-1)! - times[0]!).toBeLessThan(LONGEST_RUN - 20 * MINUTE);
    }
  });
});

describe('the endless railway', () => {
  const NIGHT = Date.parse('2025-02-10T01:00:00Z');
  const stop = NIGHT + 20 * MINUTE;
  const first = upTo(stop, simulateEndlessly({ seed: 1, since: NIGHT }));

  /** Trains do not depend on each other, so a tenth of them will do. */
  const isInSample = ({ incidental, events }: Step): boolean =>
    !incidental && ((events[0]!.data as { trainNumber?: string }).trainNumber?.endsWith('1') ?? true);

  it('is busy in the middle of the night', () => {
    const labels = labelsOf(first.filter(({ at }) => at >= NIGHT));
    const changes = labels.filter((label) => label.startsWith('trackchange'));
    expect(labels.length / 1200).toBeGreaterThan(1);
    expect(1200 / changes.length).toBeGreaterThan(10);
    expect(1200 / changes.length).toBeLessThan(20);
  });

  it('has a conflict, a rejection and work in force to show', () => {
    const text = labelsOf(first).join('\n');
    for (const sort of ['CONFLICT', 'ACTIVE', 'restriction']) expect(text).toContain(sort);
    expect(first.map(({ verdict }) => verdict)).toContain('rejected');
  });

  it.each([
    ['ten minutes', 10 * MINUTE],
    ['two days', 48 * HOUR],
  ])('goes on after a stop of %s with nothing twice and no work left open', (_, gap) => {
    const now = stop + gap;
    const second = upTo(now + MINUTE, simulateEndlessly({ seed: 1, since: now - HOUR, resumeAt: stop }));
    const { published } = expectAgreement([...first, ...second].filter(isInSample));
    const latest = new Map(published.map(({ lane, label }) => [lane, label]));
    const open = [...latest.values()].filter((label) =>
      /^(trackwork|restriction).*(SENT|ACTIVE)$/.test(label),
    );
    const startOf = (label: string): number => Number(/(?:RT|LR)9(\d+)/.exec(label)![1]) * 5 * MINUTE;
    expect(open).not.toEqual([]);
    expect(open.filter((label) => startOf(label) < now - 3 * HOUR)).toEqual([]);
  });
});

describe('given timetables', () => {
  const awkward = buildTimetable({
    trainNumber: '7',
    departsAt: NOON,
    stops: [
      { station: 'HKI', track: '008' },
      { station: 'PSL' },
      { station: 'LÄ', track: '5b' },
      { station: 'TPE', track: '1', minutesFromPrevious: 0 },
      { station: 'KE', track: '2', passes: true },
      { station: 'TPE', track: '2' },
      { station: 'RI', track: '3' },
      { station: 'HL', track: '1' },
      { station: 'HKI', track: '6011', minutesFromPrevious: 40 },
    ],
  });
  const rows = awkward.timeTableRows.map((row) => ({
    ...row,
    ...(row.stationShortCode === 'RI' && row.type === 'DEPARTURE' && { commercialTrack: '4' }),
    cancelled: row.stationShortCode === 'HL' && row.type === 'DEPARTURE',
  }));

  it('may lack tracks, turn back, change tracks at a stop and be cancelled in part', () => {
    for (let seed = 0; seed < 30; seed++) {
      expectAgreement([...simulateTimetables([{ ...awkward, timeTableRows: rows }], seed)]);
    }
  });

  it('are played in their newest version only', () => {
    const versions = [{ ...awkward, version: 2, cancelled: true }, awkward];
    expect(labelsOf([...simulateTimetables(versions, 1)])).toEqual(['timetable 7 2025-02-10 v2 16 rows']);
  });

  it('keep their Helsinki times on another day', () => {
    const moved = movedToDay(awkward, '2025-07-01');
    expect([moved.departureDate, moved.timeTableRows[0]!.scheduledTime]).toEqual([
      '2025-07-01',
      '2025-07-01T09:00:00.000Z',
    ]);
  });

  const files = ['ic1-2020-07-15', 'ic5-2025-02-10', 'u8462-2020-08-22'].map(
    (name) => `timetables/${name}.json`,
  );
  withSharedData(it, ...files)('may be real ones', () => {
    const timetables = files.map((file) => {
      const [item] = decodePayload('timetable', readFileSync(sharedData(file)));
      const checked = checkItem('timetable', item!, {
        stations: new Map(),
        elements: new Map(),
        receivedAt: 0,
      });
      return (checked as { value: { data: unknown } }).value.data as Timetable;
    });
    for (let seed = 0; seed < 2; seed++) {
      const steps = [...simulateTimetables(timetables, seed)];
      expectAgreement(steps);
      expect(labelsOf(steps).filter((label) => label.includes('CHANGED'))).not.toEqual([]);
    }
  });
});
