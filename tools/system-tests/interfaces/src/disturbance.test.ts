import { readFileSync } from 'node:fs';
import { isoTime } from '@kulkutie/basics';
import { carriesPassengers } from '@kulkutie/kinds';
import { buildTimetable } from '@kulkutie/simulator';
import { sharedData, withSharedData } from '@kulkutie/test-basics';
import { startServices } from '@kulkutie/test-services';
import { MINUTE } from './disturb.fixture';
import { checkDisturbedDay } from './disturbance.fixture';
import { readRealtime, readSiri } from './feed-readers.fixture';
import { Planner } from './planner.fixture';

const NOON = Date.parse('2026-03-02T10:00Z');
const SNAPSHOTS = ['0225', '0258', '0421'].map((time) => `live-trains/2025-02-17T${time}Z.json`);
const read = (name) => JSON.parse(readFileSync(sharedData(name), 'utf8'));

const LINES = ['HKI PSL KÄP* TKL KE* RI HL TPE', 'HKI PSL HPL KAN* LEN TKL ML* PSL HKI'];
const madeUp = (count) =>
  Array.from({ length: count }, (_, nth) => {
    const stops = LINES[nth % 2]
      .split(' ')
      .map((code) => ({ station: code.replace('*', ''), track: '4', passes: code.endsWith('*') }));
    return buildTimetable({ trainNumber: `${nth + 1}`, departsAt: NOON + nth * MINUTE, stops });
  });

function realTrains() {
  const trains = SNAPSHOTS.flatMap(read).filter(
    (train) => train.departureDate === '2025-02-17' && carriesPassengers(train),
  );
  return [...new Map(trains.map((train) => [train.trainNumber, { ...train, deleted: undefined }])).values()];
}

describe('a disturbed railway', () => {
  it('is shown right, and alike on boards, in announcements and in planners', async () => {
    const { findings, tally } = await checkDisturbedDay(madeUp(44), { seed: 1, stepMinutes: 5 });
    expect(findings).toEqual([]);
    expect(Math.min(tally.rows, tally.announced)).toBeGreaterThan(20);
  }, 120_000);

  withSharedData(it, ...SNAPSHOTS)(
    'is so with real timetables',
    async () => {
      const trains = realTrains().filter((_, nth) => nth % 20 === 0);
      expect((await checkDisturbedDay(trains, { seed: 1, stepMinutes: 15 })).findings).toEqual([]);
    },
    120_000,
  );

  it.each([
    ['routes', 'wrong track', ({ kind }) => kind !== 'routeset'],
    ['later versions', 'not on the board', ({ payload }) => !(payload.version > 1)],
  ])(
    'is found wrong if the platform loses %s',
    async (_, finding, reaches) => {
      const { findings } = await checkDisturbedDay(madeUp(12), { seed: 1, stepMinutes: 10, reaches });
      expect(findings.join()).toContain(finding);
    },
    120_000,
  );

  const seed = process.env.DISTURBED_DAY;
  if (seed) {
    withSharedData(it, ...SNAPSHOTS)(
      'is so over a national day',
      async () => {
        const later = (train, nth) => ({
          ...train,
          trainNumber: train.trainNumber + nth * 100_000,
          timeTableRows: train.timeTableRows.map((row) => ({
            ...row,
            scheduledTime: isoTime(Date.parse(row.scheduledTime) + nth * 300 * MINUTE),
          })),
        });
        const trains = [0, 1, 2].flatMap((nth) => realTrains().map((train) => later(train, nth)));
        const { tally, findings } = await checkDisturbedDay(trains, { seed, stepMinutes: 10 });
        process.stdout.write(`${[JSON.stringify(tally), ...findings].join('\n')}\n`);
        expect(findings).toHaveLength(0);
      },
      3_600_000,
    );
  }
});

describe('a planner that loaded GTFS after the first message', () => {
  async function planned(messages, stations, now) {
    const [services, planner] = [await startServices(), new Planner(() => now)];
    const send = (list) =>
      services.send(
        list.map(({ kind = 'timetable', payload }) => ({ kind, payload: JSON.stringify(payload), at: now })),
      );
    try {
      await send([{ kind: 'stations', payload: stations }, messages[0]]);
      await planner.load(await services.view());
      const morning = await planner.fetch('gtfs', await services.view());
      await send(messages.slice(1));
      const view = await services.view();
      // The header's timestamp must rise.
      now += 1000;
      const runs = messages.map(({ payload }) => ({ ...payload, trainNumber: String(payload.trainNumber) }));
      const { realtime, siri, dropped } = await planner.update(view, runs);
      expect(dropped).toEqual([]);
      // So one that loads it now, from any replica, has the same.
      expect((await new Planner(() => now).fetch('gtfs', view)).equals(morning)).toBe(true);
      const written = (trips) =>
        [...trips.values()]
          .map((stops) =>
            stops.map(({ id, boards, headsign }) => (boards ? `${id}>${headsign}` : id)).join(' '),
          )
          .join(' | ');
      expect(written(siri)).toBe(written(realtime));
      const alerts = readRealtime(await planner.fetch('alerts', view)).entity.map(({ alert }) => alert);
      return {
        stops: written(realtime),
        departures: [...realtime.values()].flat().map(({ departure }) => departure * 1000),
        alerts: alerts.map(({ descriptionText }) => descriptionText.translation.at(-1).text).join(' '),
        siri: readSiri(await planner.fetch('siri', view)),
      };
    } finally {
      await services.stop();
    }
  }

  const [train] = madeUp(1);
  const stations = ['HKI', 'PSL', 'KÄP', 'TKL', 'KE', 'RI', 'HL', 'TPE'].map((code) => ({
    stationShortCode: code,
    stationName: code,
    latitude: 60,
    longitude: 25,
  }));
  const after = (second, now = NOON - 300 * MINUTE) =>
    planned([{ payload: train }, { payload: { ...train, version: 2, ...second } }], stations, now);

  it('gets a time that is replanned hours ahead', async () => {
    const timeTableRows = train.timeTableRows.map((row) => ({
      ...row,
      scheduledTime: isoTime(Date.parse(row.scheduledTime) + 7 * MINUTE),
    }));
    expect((await after({ timeTableRows })).departures[0]).toBe(NOON + 7 * MINUTE);
  });

  it('gets a train that is accepted ad hoc', async () => {
    const [regular, extra] = (await after({ trainNumber: '2', timetableType: 'ADHOC' })).stops.split(' | ');
    expect(extra).toBe(regular);
  });

  it.each([{ deleted: true }, { trainCategory: 'Cargo' }])(
    'loses, with no alert, a train that becomes %j',
    async (change) => {
      expect(await after(change)).toMatchObject({ stops: '', alerts: '' });
    },
  );

  const TO_TAMPERE = (stops) => `${stops.replace(/\S+/g, '$&>Tampere')} TPE_2`;
  const CASES = {
    'added-after-gtfs-was-loaded': { stops: 'HKI_8>Käpylä PSL_3>Käpylä KÄP_2' },
    'replanned-after-gtfs-was-loaded': { stops: TO_TAMPERE('HKI_8 PSL_7 TKL_1 RI_4') },
    'stop-sequence-shifts': { stops: TO_TAMPERE('HKI_8 PSL_3 TKL_1 RI_7') },
    'ring-headsign': {
      stops:
        'HKI_17>Lentoasema PSL_9>Lentoasema HPL_4>Lentoasema LEN_1>Helsinki TKL_6>Helsinki PSL_2>Helsinki HKI_3',
    },
    'leg-cancelled': {
      stops: 'HKI_8>Tampere PSL_3>Tampere TKL_1 RI_4>Tampere TPE_2',
      alerts: 'The train does not run between Tikkurila and Riihimäki.',
    },
    'cancelled-arrival-origin': { stops: TO_TAMPERE('TKL_1 RI_4') },
    'cancelled-departure-destination': { stops: 'HKI_8>Tikkurila PSL_3>Tikkurila TKL_1' },
    'leaves-before-it-arrives': { stops: TO_TAMPERE('HKI_8 PSL_3 TKL_1 RI_4') },
    'estimate-at-a-passed-stop': { stops: TO_TAMPERE('HKI_8 PSL_3 TKL_1 RI_4') },
    'unknown-delay': {
      alerts: 'The length of the delay is not known.',
      siri: [
        {
          calls: expect.arrayContaining([
            expect.objectContaining({ DepartureStatus: 'delayed', PredictionInaccurate: 'true' }),
          ]),
        },
      ],
    },
  };
  for (const [name, expected] of Object.entries(CASES)) {
    withSharedData(it, `../cases/${name}.json`)(`is right in the case ${name}`, async () => {
      const { send, now } = read(`../cases/${name}.json`);
      expect(await planned(send, read('../cases/stations.json'), Date.parse(now))).toMatchObject(expected);
    });
  }
});
