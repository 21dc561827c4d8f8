import fc from 'fast-check';
import { Judge } from '@kulkutie/announcing';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { Auditor } from './auditor';
import { LiveModels } from './live-models';
import { DATE, MINUTE, NOON, route, startLog, timetable } from './log.fixture';
import { openReadModels } from './open-read-models';
import { trackChangesOfTrain } from './queries/alerts';
import { storyOf } from './queries/audit-subject';
import { viewOfRun } from './queries/run-views';
import { search } from './queries/search';
import { stationBoard } from './queries/station-board';
import { trainRun } from './queries/train-runs';

const HOUR = 60 * MINUTE;
const iso = (at) => new Date(at).toISOString();

let given, judge, models, clock;
beforeEach(async () => {
  clock = NOON;
  given = await startLog();
  judge = new Judge({ source: given.log, journal: given.log, setAside: (_, error) => Promise.reject(error) });
});
afterEach(async () => {
  models?.close();
  models = undefined;
  await given.stop();
});

/** Logs a message as validation does. It gives what miku is to be handed. */
async function accept(message) {
  const isRoute = 'routeType' in message;
  const stream = isRoute ? undefined : `timetable-${message.departureDate}-${message.trainNumber}`;
  const data = JSON.parse(JSON.stringify(isRoute ? message : { latest: true, ...message }));
  clock = Math.max(clock + 1000, isRoute ? Date.parse(message.timeStamp) : 0);
  const added = await given.add(isRoute ? 'routeset' : 'timetable', data, { time: iso(clock) }, stream);
  const [{ type, position }] = await given.log.read(added.stream, { from: added.revision, limit: 1 });
  return { ...added, type, position, at: clock, time: iso(clock), data };
}

async function send(...messages) {
  let input;
  for (const message of messages) await judge.handle([(input = await accept(message))]);
  return input;
}

async function view(asOf?) {
  models?.close();
  return (models = await openReadModels(given.settings, given.log)).view(asOf);
}

async function audit(subject) {
  const now = await view();
  const entries = [];
  for await (const entry of new Auditor(now, given.log).entries(storyOf(now, subject).story, false))
    entries.push(entry);
  return entries;
}

const board = async (station, minutes = 0, asOf?) =>
  stationBoard(await view(asOf), station, {
    from: NOON + minutes * MINUTE,
    to: NOON + (minutes + 60) * MINUTE,
  }).calls;
const tracks = async (asOf?) =>
  (await board('PSL', 0, asOf)).map(
    ({ arrival: row }) => `${row.plannedTrack}>${row.shownTrack} ${row.trackSource} ${row.certainty}`,
  );
/** The rows are: 0 HKI, 1 and 2 PSL, 3 TKL. */
const withRows = (edit, base = timetable()) => ({
  ...base,
  timeTableRows: base.timeTableRows.map((row, index) => ({ ...row, ...edit(row, index) })),
});

describe('a board', () => {
  it('shows the track that miku had logged at each time', async () => {
    const planned = await send(timetable('4'));
    const moved = await send(timetable('6', { version: 2 }));
    const old = await send(timetable('9', { latest: false }));
    const routed = await send(route());
    await send(route({ routeType: 'C' }));

    expect(await tracks(planned.at - 1)).toEqual([]);
    expect(await tracks(planned.at)).toEqual(['4>4 TIMETABLE PLANNED']);
    expect(await tracks(moved.at)).toEqual(['4>6 TIMETABLE PLANNED']);
    expect(await tracks(old.at)).toEqual(['4>6 TIMETABLE PLANNED']);
    expect(await tracks(routed.at)).toEqual(['4>5 ROUTE CONFIRMED']);
    expect(await tracks()).toEqual(['4>5 ROUTE WITHDRAWN']);
  });

  it('takes in what is new, and leaves the past as it was, in models that stay open', async () => {
    const live = new LiveModels(given.settings, given.log);
    const shown = async (asOf?) => viewOfRun(await live.view(asOf), timetable()).calls[1].arrival.shownTrack;
    const planned = await send(timetable('4'));
    expect(await shown()).toBe('4');
    await send(timetable('6', { version: 2 }));
    expect([await shown(), await shown(planned.at)]).toEqual(['6', '4']);
    await send(route());
    expect([await shown(planned.at), await shown()]).toEqual(['4', '5']);
    await live.close();
  });

  it('shows no track of a new version before miku has judged it', async () => {
    await send(timetable('4'));
    const unjudged = await accept(timetable('6', { version: 2 }));
    expect(await tracks()).toEqual(['4>4 TIMETABLE PLANNED']);
    await judge.handle([unjudged]);
    expect(await tracks()).toEqual(['4>6 TIMETABLE PLANNED']);
  });

  it('starts from the version in force among those that 0.1.0 logged', async () => {
    for (const [track, version] of [
      ['4', 1],
      ['6', 3],
      ['9', 2],
    ])
      await accept(timetable(track, { version, latest: undefined }));
    await accept(timetable('7', { version: 4 }));
    expect(await tracks()).toEqual(['6>6 TIMETABLE PLANNED']);
  });

  it.each([25, 300])('keeps a train that is %d minutes late until it has left', async (late) => {
    const after = ({ scheduledTime }) => iso(Date.parse(scheduledTime) + late * MINUTE);
    await send(
      timetable(),
      withRows((row) => ({ liveEstimateTime: after(row) })),
    );
    const estimatedTime = iso(NOON + (late + 6) * MINUTE);
    for (const minutes of [0, 20, late + 6]) {
      expect(await board('PSL', minutes)).toMatchObject([
        { departure: { estimatedTime, expectedTime: estimatedTime } },
      ]);
    }
    expect(await board('PSL', late + 7)).toEqual([]);
  });

  it('keeps a train that only its routes show to be late, at later stations too', async () => {
    await send(timetable(), route({ timeStamp: iso(NOON + 45 * MINUTE) }));
    expect(await board('PSL', 40)).toHaveLength(1);
    expect(await board('TKL', 48)).toHaveLength(1);
    expect(await board('TKL', 60)).toEqual([]);
  });

  it('says whether a Ring Rail train is going to the airport or coming from it', async () => {
    const stops = ['HKI', 'PSL', 'LEN', 'PSL', 'HKI'].map((station) => ({ station, track: '1' }));
    await send(buildTimetable({ trainNumber: '1', departsAt: NOON, stops }));
    expect((await board('PSL')).map(({ via, cameVia }) => ({ via, cameVia }))).toEqual([
      { via: 'LEN' },
      { cameVia: 'LEN' },
    ]);
  });

  it('is in order of expected time', async () => {
    const held = withRows(() => ({ liveEstimateTime: iso(NOON + 30 * MINUTE) }));
    await send(held, timetable('4', { trainNumber: '2' }));
    expect((await board('PSL')).map(({ trainNumber }) => trainNumber)).toEqual(['2', '1']);
  });

  it('has no train without passengers, and no row that is not for them', async () => {
    await send(
      withRows((_, index) => ({ commercialStop: index !== 2 })),
      timetable('4', { trainNumber: '2', carriesPassengers: false }),
    );
    expect(await board('PSL')).toMatchObject([{ trainNumber: '1', arrival: {}, departure: undefined }]);
  });

  it('shows a train that is cut short as going to its last stop, commercial or not', async () => {
    await send(withRows((_, index) => ({ cancelled: index >= 2, commercialStop: index % 3 === 0 })));
    expect(await board('HKI')).toMatchObject([{ terminus: 'PSL', cancelled: false }]);
    expect(await board('PSL')).toMatchObject([{ arrival: { cancelled: false }, departure: undefined }]);
  });
});

it.each([
  ['no date', undefined, '2026-03-03'],
  ['the calendar date', '2026-03-03', '2026-03-03'],
  ['1970 for a date', '1970-01-01', '1970-01-01'],
])('has a night route with %s only under the run that it was matched to', async (_, departureDate, filed) => {
  const stops = ['HKI', 'PSL'].map((station) => ({ station, track: '4', minutesFromPrevious: 130 }));
  await send(buildTimetable({ trainNumber: '1', departsAt: NOON + 9 * HOUR, stops }));
  const { id } = await send(route({ departureDate, timeStamp: `${DATE}T23:05:00.000Z` }));

  expect(search(await view(), '1').map((hit) => hit.departureDate)).toEqual([DATE]);
  expect(trainRun(await view(), filed, '1')).toBeUndefined();
  expect(await audit({ train: '1', date: filed })).toEqual([]);
  expect(trainRun(await view(), DATE, '1').routeSets).toMatchObject([{ id }]);
  expect(await audit({ train: '1', date: DATE })).toContainEqual(
    expect.objectContaining({ id, departureDate: DATE }),
  );
});

it('tells in the audit of a change by timetable, and of an old version', async () => {
  await send(timetable('4'), timetable('6', { version: 3 }), timetable('9', { version: 2, latest: false }));
  const text = (await audit({ train: '1', date: DATE })).map(({ summary }) => summary).join('\n');
  expect(text).toContain('CHANGED by a new timetable: train 1 at PSL');
  expect(text).toContain('Timetable version 3 gives other tracks.');
  expect(text).toContain('version 2. A newer version had already come');
});

it('gives a route as the source of a change that 0.1.0 logged', async () => {
  await given.add('trackchange', {
    trainNumber: '1',
    departureDate: DATE,
    stationCode: 'PSL',
    routeSetAt: iso(NOON),
  });
  expect(trackChangesOfTrain(await view(), DATE, '1')).toMatchObject([{ source: 'ROUTE' }]);
});

it('reads a run of 2,000 rows at one station, with 200 changes', async () => {
  const stops = Array(1001).fill({ station: 'PSL', track: '4', minutesFromPrevious: 1 });
  const long = buildTimetable({ trainNumber: '1', departsAt: NOON, stops });
  clock = NOON + 24 * HOUR;
  await send(
    long,
    withRows((_, index) => index > 1000 && index <= 1400 && { commercialTrack: '5' }, {
      ...long,
      version: 2,
    }),
  );
  const { calls, trackChanges } = trainRun(await view(), DATE, '1');
  expect(trackChanges).toHaveLength(200);
  expect(calls.flatMap(({ arrival }) => arrival?.lastChange?.id ?? [])).toEqual(
    trackChanges.map(({ id }) => id),
  );
});

describe('whatever routes and versions come', () => {
  const RING = ['HKI', 'PSL', 'TKL', 'PSL', 'HKI'];
  const track = fc.constantFrom('3', '4', '5', '6011');
  const place = fc.nat(RING.length - 1);
  const aRoute = fc.record({
    place,
    track,
    routeType: fc.constantFrom('T', 'T', 'C'),
    minutes: fc.integer({ min: -8, max: 20 }),
  });
  const aVersion = fc.record({
    tracks: fc.array(fc.option(track, { nil: undefined }), { minLength: 5, maxLength: 5 }),
    shift: fc.constantFrom(0, 0, 10),
    oddity: fc.constantFrom('none', 'none', 'passes', 'dropped', 'cut', 'left', 'late'),
    place,
    latest: fc.constantFrom(true, true, true, false),
  });

  function routeOf({ place, minutes, ...rest }, trainNumber, departsAt) {
    const at = departsAt + (place * 21 + minutes) * MINUTE;
    return buildRouteSet({
      ...rest,
      at,
      trainNumber,
      departureDate: iso(at).slice(0, 10),
      station: RING[place],
    });
  }

  function versionOf({ tracks, shift, oddity, place, latest }, trainNumber, departsAt, version) {
    const stops = RING.map((station, index) => ({
      station,
      track: tracks[index],
      minutesFromPrevious: 20,
      passes: oddity === 'passes' && index === place,
    })).filter((_, index) => oddity !== 'dropped' || index !== place);
    const edit = ({ scheduledTime }, index) => ({
      cancelled: oddity === 'cut' && index >= 2 * place,
      actualTime: oddity === 'left' && index < 2 * place ? scheduledTime : undefined,
      liveEstimateTime: oddity === 'late' ? iso(Date.parse(scheduledTime) + 35 * MINUTE) : undefined,
    });
    const built = buildTimetable({ trainNumber, departsAt: departsAt + shift * MINUTE, stops });
    return withRows(edit, { ...built, version: latest ? version : 0, latest });
  }

  it('the board has, wherever a change was announced, the last thing that MIKU was told', async () => {
    let [runs, compared] = [0, 0];
    const steps = fc.array(fc.oneof(aRoute, aVersion), { minLength: 4, maxLength: 14 });
    const property = fc.asyncProperty(
      aVersion,
      steps,
      fc.nat(2),
      fc.constantFrom(1, 6),
      async (first, rest, waiting, hours) => {
        // A day each, so that a board has one train.
        const [train, day] = [String(++runs), NOON + runs * 24 * HOUR];
        const departsAt = day + hours * HOUR;
        clock = day;
        const early = rest.slice(0, waiting).filter((step) => 'routeType' in step);
        const times = [];
        for (const [index, step] of [
          ...early,
          { ...first, latest: true },
          ...rest.slice(waiting),
        ].entries()) {
          const build = 'routeType' in step ? routeOf : versionOf;
          times.push((await send(build(step, train, departsAt, index + 1))).at);
        }
        const told = (await given.log.read(`judgement-${iso(day).slice(0, 10)}-${train}`))
          .filter(({ type }) => type === 'kulkutie.trackchange.v1')
          .map(({ data, meta }) => ({ ...JSON.parse(data), at: Date.parse(JSON.parse(meta).time) }));
        await view();
        for (const at of times) {
          const last = new Map(
            told
              .filter((change) => change.at <= at)
              .flatMap((change) =>
                change.appliesTo.map((row) => [`${change.callId} ${row.toLowerCase()}`, change]),
              ),
          );
          const calls = [...new Set(RING)].flatMap(
            (station) =>
              stationBoard(models.view(at), station, { from: departsAt, to: departsAt + 4 * HOUR }).calls,
          );
          for (const call of calls) {
            for (const side of ['arrival', 'departure']) {
              const change = last.get(`${call.callId} ${side}`);
              if (!change || !call[side]) continue;
              compared++;
              expect([call[side].shownTrack, call[side].certainty === 'WITHDRAWN']).toEqual([
                change.track,
                change.change === 'WITHDRAWN',
              ]);
            }
          }
        }
      },
    );
    await fc.assert(property, { seed: 10, numRuns: 30 });
    expect(compared).toBeGreaterThan(200);
  });
});
