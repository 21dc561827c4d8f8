import { deepStrictEqual } from 'node:assert';
import { readdirSync, readFileSync } from 'node:fs';
import { sharedData, withSharedData } from '@kulkutie/test-basics';
import { checkStation } from '../station/station';
import { checkTimetable } from './check-timetable';
import { toDigitrafficTrain } from './digitraffic-train';

const ROW = { stationShortCode: 'HKI', type: 'DEPARTURE', scheduledTime: '2020-07-15T03:52:00.000Z' };
const check = (changes: object) =>
  checkTimetable(
    { trainNumber: 1, departureDate: '2020-07-15', trainType: 'IC', timeTableRows: [ROW], ...changes },
    new Map(),
  );

it('normalises the plan and its extras', () => {
  const row = { ...ROW, stationShortCode: 'lä', commercialTrack: '', actualTime: '2020-07-15T03:55:00Z' };
  expect(
    check({ version: 274066206741, commuterLineID: '', runningCurrently: true, timeTableRows: [row] }),
  ).toEqual({
    ok: true,
    warnings: [],
    value: {
      trainNumber: '1',
      departureDate: '2020-07-15',
      version: 274066206741,
      cancelled: false,
      trainType: 'IC',
      runningCurrently: true,
      timeTableRows: [
        {
          ...ROW,
          stationShortCode: 'LÄ',
          commercialStop: false,
          cancelled: false,
          actualTime: '2020-07-15T03:55:00.000Z',
        },
      ],
      asSent: { emptyCommuterLineID: true, emptyCommercialTrack: [0], noCommercialStop: [0] },
      carriesPassengers: true,
    },
  });
});

it('drops a faulty extra with a warning, and keeps the train', () => {
  const row = {
    ...ROW,
    liveEstimateTime: 'soon',
    causes: 'snow',
    trainReady: { accepted: 3, source: 'KUPLA' },
  };
  const { value, warnings } = check({ operatorUICCode: 'VR', timeTableRows: [row] });
  expect(value.timeTableRows).toEqual([
    { ...ROW, commercialStop: false, cancelled: false, trainReady: { source: 'KUPLA' } },
  ]);
  expect(warnings.map(({ code, field }) => `${code} ${field}`)).toEqual([
    'DROPPED_FIELD operatorUICCode',
    'DROPPED_FIELD timeTableRows[0].liveEstimateTime',
    'DROPPED_FIELD timeTableRows[0].causes',
    'DROPPED_FIELD timeTableRows[0].trainReady.accepted',
  ]);
});

it.each([
  [{}, true],
  [{ trainType: 't' }, false],
  [{ trainType: 'V' }, false],
  [{ trainCategory: 'long-distance', trainType: 'IC' }, true],
  [{ trainCategory: 'Commuter', trainType: 'HV' }, false],
  [{ trainCategory: 'Cargo', carriesPassengers: true }, false],
])(
  'stamps whether %j carries passengers, and only then warns of an internal track',
  (train, carriesPassengers) => {
    const row = { ...ROW, commercialStop: true, commercialTrack: '6203' };
    expect(check({ ...train, timeTableRows: [row, row] })).toMatchObject({
      value: { carriesPassengers },
      warnings: carriesPassengers ? [{ code: 'NOT_PASSENGER_TRACK' }] : [],
    });
  },
);

it.each([undefined, 'XYZ'])(
  'shows a train with no category and the type %s, and warns of that',
  (trainType) => {
    expect(check({ trainType })).toMatchObject({
      value: { carriesPassengers: true },
      warnings: [{ code: 'UNKNOWN_CATEGORY' }],
    });
  },
);

it.each(['1970-01-01T00:00:00Z', '9999-12-31T00:00:00Z', '2020-07-13T23:59:00Z', '2020-07-23T00:00:00Z'])(
  'refuses a row planned for %s, and drops such an estimate',
  (time) => {
    expect(check({ timeTableRows: [ROW, { ...ROW, scheduledTime: time }] }).errors).toMatchObject([
      { code: 'ERR1', field: 'timeTableRows[1].scheduledTime' },
    ]);
    const { value, warnings } = check({
      timeTableRows: [{ ...ROW, liveEstimateTime: time, actualTime: time }],
    });
    expect(value).toEqual(check({}).value);
    expect(warnings.map(({ code }) => code)).toEqual(['DROPPED_FIELD', 'DROPPED_FIELD']);
  },
);

it("reads GraphQL's estimate source, and names each unknown field once", () => {
  const row = {
    ...ROW,
    commercialStop: true,
    estimateSourceType: 'COMBOCALC',
    commercialtrack: '4',
    note: null,
  };
  expect(check({ canceled: true, __typename: 'Train', timeTableRows: [row, row] })).toMatchObject({
    value: { timeTableRows: [{ estimateSource: 'COMBOCALC' }, {}] },
    warnings: ['canceled', 'timeTableRows[0].commercialtrack'].map((field) => ({
      code: 'UNKNOWN_FIELD',
      field,
    })),
  });
});

it('warns of a passenger train that never says where it stops', () => {
  expect(check({ timeTableRows: [ROW, ROW] }).warnings).toMatchObject([{ code: 'NO_STOPS' }]);
  expect(check({ timeTableRows: [ROW, ROW], trainType: 'T' }).warnings).toEqual([]);
});

it('warns when an unknown category keeps a train from passengers', () => {
  expect(check({ trainCategory: 'Long distance', timeTableRows: [ROW] })).toMatchObject({
    value: { carriesPassengers: false },
    warnings: [{ code: 'UNKNOWN_CATEGORY', field: 'trainCategory' }],
  });
});

it('gives a train back with what was absent, empty or only deleted', () => {
  const rows = [
    {},
    { commercialTrack: '', commercialStop: false },
    { commercialTrack: '002', unknownTrack: true },
  ];
  const timeTableRows = rows.map((row) => ({ ...ROW, cancelled: false, ...row }));
  const train = {
    trainNumber: 1,
    departureDate: '2020-07-15',
    version: 1,
    cancelled: false,
    deleted: true,
    timeTableRows,
  };
  expect(toDigitrafficTrain(check({ ...train, trainType: undefined }).value)).toStrictEqual(train);
});

withSharedData(
  it,
  'live-trains',
  'timetables',
)('gives every real train back, field for field', () => {
  const trains = ['live-trains', 'timetables'].flatMap((folder) =>
    readdirSync(sharedData(folder)).flatMap((file) =>
      JSON.parse(readFileSync(sharedData(`${folder}/${file}`), 'utf8')),
    ),
  );
  expect(trains.length).toBeGreaterThan(1700);
  for (const train of trains) {
    const logged = JSON.parse(JSON.stringify(check(train).value));
    deepStrictEqual(toDigitrafficTrain(logged), train);
  }
});

it('takes a deleted train as cancelled', () => {
  expect(check({ deleted: true })).toMatchObject({ value: { cancelled: true } });
});

it('lists every fault with its path', () => {
  const fields = [
    'trainNumber',
    'timeTableRows[1].type',
    'timeTableRows[1].commercialStop',
    'timeTableRows[2]',
  ];
  expect(
    check({ trainNumber: null, timeTableRows: [ROW, { ...ROW, type: 'PASS', commercialStop: 'yes' }, 3] }),
  ).toMatchObject({
    errors: fields.map((field) => ({ field })),
  });
});

it('needs from 1 to 2,000 rows', () => {
  expect(check({ timeTableRows: [] })).toMatchObject({ errors: [{ code: 'ERR1', field: 'timeTableRows' }] });
  expect(check({ timeTableRows: Array(2001).fill(ROW) })).toMatchObject({
    errors: [{ code: 'TOO_MANY_ROWS' }],
  });
});

it('keeps times with no zone going forward through the repeated autumn hour', () => {
  const rows = (times: string[]) => times.map((time) => ({ ...ROW, scheduledTime: `2025-10-26T${time}` }));
  expect(check({ departureDate: '2025-10-26', timeTableRows: rows(['03:50:00', '03:10:00']) })).toMatchObject(
    {
      value: { timeTableRows: rows(['00:50:00.000Z', '01:10:00.000Z']) },
    },
  );
});

withSharedData(
  it,
  'stations.json',
  'timetables',
)('passes real timetables and stations, and warns of KPP', () => {
  const load = (path: string) => [JSON.parse(readFileSync(sharedData(path), 'utf8'))].flat();
  const stations = load('stations.json')
    .map(checkStation)
    .flatMap((checked) => (checked.ok ? checked.value : []));
  const register = new Map(stations.map((station) => [station.stationShortCode, station]));
  expect(register.size).toBe(549);
  expect(checkTimetable(load('timetables/ic1-2020-07-15.json')[0], register)).toMatchObject({
    ok: true,
    warnings: [],
  });
  expect(checkTimetable(load('timetables/ic5-2025-02-10.json')[0], register)).toMatchObject({
    ok: true,
    warnings: [{ code: 'UNKNOWN_STATION', message: expect.stringContaining('KPP') }],
  });
});

it('stops at the rows whose faults would not be listed', () => {
  const train = { trainNumber: 1, departureDate: '2026-03-02', timeTableRows: Array(2000).fill({}) };
  expect(checkTimetable(train, new Map())).toMatchObject({ errors: { length: 102 } });
});
