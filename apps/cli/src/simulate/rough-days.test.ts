import { passengerTrack } from '@kulkutie/basics';
import type { RouteSet } from '@kulkutie/kinds';
import { viewOfRun } from '@kulkutie/read-models';
import {
  buildTimetable,
  compare,
  countAnnouncements,
  simulateEndlessly,
  simulateNetwork,
  simulateTimetables,
  type Step,
} from '@kulkutie/simulator';
import { sharedData, withSharedData } from '@kulkutie/test-basics';
import { play, type Played } from './in-process.fixture';
import { readTimetables } from './read-timetables';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const NOON = Date.parse('2025-02-10T10:00:00Z');
const LATER = Date.parse('2026-01-01T00:00:00Z');
const EARLIER = Date.parse('2024-01-01T00:00:00Z');
const NONE = { wrong: 0, missed: 0, repeated: 0 };

/** With a seed in this variable, the two long runs are played too. */
const FULL_SEED = process.env.ROUGH_DAY;

const changesOf = ({ expected }: Played) => expected.filter(({ label }) => label.startsWith('trackchange'));
const countOf = ({ expected, published }: Played) => countAnnouncements(compare(expected, published));

/** Versions that only bring times take most of a run, and nothing depends on them. */
const lean = (steps: Iterable<Step>) =>
  [...steps].filter(({ kind, incidental }) => !(kind === 'timetable' && incidental));

function expectAgreement({ wrongVerdicts, expected, published }: Played): void {
  expect(wrongVerdicts).toEqual([]);
  expect(compare(expected, published).map(({ problem, label }) => `${problem}: ${label}`)).toEqual([]);
}

describe('the simulated network', () => {
  it('is announced as it should be over a day, and each board ends on the track that its train left from', async () => {
    const steps = [...simulateNetwork({ seed: NOON, from: NOON, trains: 30, receipt: 'on time' })];
    const routes = steps.flatMap(({ events: [event] }) =>
      event?.kind === 'routeset' ? [event.data as RouteSet] : [],
    );
    const [shown, leftFrom, changed] = [[], [], []];
    const look = (view) => {
      for (const { routeType, trainNumber, routeStart } of routes) {
        const { stationCode, commercialTrackId } = routeStart?.stationInformation ?? {};
        if (routeType !== 'T' || !commercialTrackId) continue;
        const run = viewOfRun(view, { trainNumber, departureDate: '2025-02-10' });
        const [call, again] = run.calls.filter((one) => one.stationCode === stationCode);
        if (!run.carriesPassengers || again || !call.arrival || !call.departure?.commercialStop) continue;
        shown.push(`${trainNumber} ${stationCode} ${call.departure.shownTrack}`);
        leftFrom.push(`${trainNumber} ${stationCode} ${passengerTrack(commercialTrackId)}`);
        if (call.departure.changed) changed.push(call);
      }
    };
    expectAgreement(await play(steps, { look }));
    expect(shown).toEqual(leftFrom);
    expect(changed.length).toBeGreaterThan(10);
  });

  it.each([
    ['midnight', Date.parse('2025-02-10T21:50:00Z'), 20, 'on time'],
    ['the spring clock change', Date.parse('2025-03-30T00:40:00Z'), 10, 'on time'],
    ['the autumn clock change', Date.parse('2025-10-26T00:40:00Z'), 10, 'on time'],
    ['a day that is long past', NOON, 10, LATER],
    ['a day that has not come', NOON, 10, EARLIER],
  ] as const)('is announced as it should be over %s', async (_, from, trains, receipt) => {
    const steps = lean(simulateNetwork({ seed: from, from, trains, receipt }));
    const platform = await play(steps, { sentAt: receipt === 'on time' ? undefined : receipt });
    expectAgreement(platform);
    expect(changesOf(platform)).not.toEqual([]);
  });

  it('comes to the same when it is saved as JSON and sent a kind at a time', async () => {
    const order = ['stations', 'elements', 'timetable', 'trackwork', 'restriction', 'routeset'];
    const steps = lean(simulateNetwork({ seed: 4, from: NOON, trains: 10 }));
    steps.sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
    expectAgreement(await play(steps, { sentAt: LATER, format: 'json' }));
  });
});

describe('the count of announcements', () => {
  const steps = lean(simulateNetwork({ seed: 2, from: NOON, trains: 8, receipt: 'on time' }));
  const saying = (from: string, to: string) =>
    steps.map((step) => ({
      ...step,
      payload: (format?: 'json') => step.payload(format).replaceAll(from, to),
    }));

  it('finds those that a platform makes for freight trains', async () => {
    const count = countOf(await play(saying('"Cargo"', '"Commuter"')));
    expect(count).toEqual({ ...NONE, wrong: count.wrong });
    expect(count.wrong).toBeGreaterThan(0);
  });

  it('finds those that a platform leaves out', async () => {
    const platform = await play(saying('"trainCategory":"', '"trainCategory":"Not '));
    expect(changesOf(platform)).not.toEqual([]);
    expect(countOf(platform)).toEqual({ ...NONE, missed: changesOf(platform).length });
  });

  it('finds those that are made twice, by two platforms with a log each', async () => {
    const [one, other] = [await play(steps), await play(steps)];
    expect(countOf(one)).toEqual(NONE);
    const heard = { ...one, published: [...one.published, ...other.published] };
    expect(countOf(heard)).toEqual({ ...NONE, repeated: changesOf(one).length });
  });
});

describe('the endless railway', () => {
  const stop = NOON + 20 * MINUTE;

  /** Trains do not depend on each other, so a twentieth of them will do. */
  function* sample(steps: Iterable<Step>, until: number): Generator<Step> {
    for (const step of steps) {
      if (step.at >= until) return;
      const { trainNumber = '1' } = (step.events[0]?.data ?? {}) as { trainNumber?: string };
      if (!step.incidental && Number(trainNumber) % 20 === 1) yield step;
    }
  }
  const first = [...sample(simulateEndlessly({ seed: 1, since: NOON }), stop)];

  it.each([
    ['ten minutes', 10 * MINUTE],
    ['two days', 48 * HOUR],
  ])('goes on after a stop of %s with nothing twice and no work left open', async (_, gap) => {
    const now = stop + gap;
    const second = sample(simulateEndlessly({ seed: 1, since: now - HOUR, resumeAt: stop }), now + MINUTE);
    const platform = await play([...first, ...second]);
    expectAgreement(platform);
    const latest = new Map(platform.published.map(({ lane, label }) => [lane, label]));
    const open = [...latest.values()].filter((label) =>
      /^(trackwork|restriction).*(SENT|ACTIVE)$/.test(label),
    );
    const startOf = (label: string): number => Number(/(?:RT|LR)9(\d+)/.exec(label)![1]) * 5 * MINUTE;
    expect(open).not.toEqual([]);
    expect(open.filter((label) => startOf(label) < now - 3 * HOUR)).toEqual([]);
  });
});

describe('given timetables', () => {
  it('may lack tracks, turn back, change tracks at a stop and be cancelled in part', async () => {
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
    const timeTableRows = awkward.timeTableRows.map((row) => ({
      ...row,
      ...(row.stationShortCode === 'RI' && row.type === 'DEPARTURE' && { commercialTrack: '4' }),
      cancelled: row.stationShortCode === 'HL' && row.type === 'DEPARTURE',
    }));
    const trains = Array.from({ length: 12 }, (_, nth) => ({
      ...awkward,
      timeTableRows,
      trainNumber: `${nth + 1}`,
    }));
    expectAgreement(await play(lean(simulateTimetables(trains, 1, 'on time'))));
  });

  const files = ['ic1-2020-07-15', 'u8462-2020-08-22', 'ring-rail-2019-02-16'].map(
    (it) => `timetables/${it}.json`,
  );
  withSharedData(it, ...files)('may be real ones', async () => {
    const timetables = await readTimetables(files.map((file) => sharedData(file)));
    const platform = await play(lean(simulateTimetables(timetables.slice(0, 6), 1, 'on time')));
    expectAgreement(platform);
    expect(changesOf(platform)).not.toEqual([]);
  });
});

if (FULL_SEED) {
  const report = (platform: Played): void => {
    const count = countOf(platform);
    const sizes = { events: platform.expected.length, announcements: changesOf(platform).length };
    process.stdout.write(`${JSON.stringify({ ...sizes, ...count })}\n`);
    expectAgreement(platform);
  };

  it(
    'plays in full a national day',
    async () => {
      const from = Date.parse('2025-02-10T04:00:00Z');
      report(await play(simulateNetwork({ seed: FULL_SEED, from, trains: 2000, receipt: 'on time' })));
    },
    HOUR,
  );

  withSharedData(it, 'live-trains')(
    'plays in full a real morning',
    async () => {
      const timetables = await readTimetables([sharedData('live-trains')]);
      report(await play(simulateTimetables(timetables, FULL_SEED, 'on time')));
    },
    HOUR,
  );
}
