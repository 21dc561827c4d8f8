import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { sharedData, startPlatform, withSharedData } from '@kulkutie/testing';
import { call } from '@kulkutie/system-fixtures';

const SNAPSHOTS = 'live-trains';

const jsonFilesIn = (folder) =>
  (existsSync(sharedData(folder)) ? readdirSync(sharedData(folder)) : [])
    .filter((name) => name.endsWith('.json'))
    .sort()
    .map((name) => [name, sharedData(`${folder}/${name}`)]);

withSharedData(
  describe,
  SNAPSHOTS,
  'platform-sectors.csv',
)('one platform', () => {
  let platform, miku;
  let markers = 0;

  beforeAll(async () => {
    platform = await startPlatform({ services: ['ingest', 'validation', 'routing', 'miku', 'api'] });
    miku = await platform.collect('miku');
  });
  afterAll(() => platform.stop());

  const read = async (path) => (await call(platform.httpUrl, path)).body;
  const isMarker = ({ trainNumber }) => trainNumber.startsWith('M');

  async function accept(kind, payload) {
    const verdicts = await platform.send(kind, payload);
    expect(verdicts.flatMap(({ errors }) => errors)).toEqual([]);
  }

  /** Events come in log order, so once a marker train's change has come, all that was due before it has too. */
  async function toldAfter(send) {
    const before = miku.events.length;
    await send();
    const [trainNumber, at] = [`M${++markers}`, Date.parse('2026-03-02T12:00:00Z')];
    const stops = ['HKI', 'PSL', 'TKL'].map((station) => ({ station, track: '4' }));
    await accept('timetable', buildTimetable({ trainNumber, departsAt: at, stops }));
    await accept('routeset', buildRouteSet({ at, trainNumber, station: 'PSL', track: '5' }));
    await miku.take(1, ({ data }) => data.change && data.trainNumber === trainNumber);
    return miku.events
      .slice(before)
      .map(({ data }) => data)
      .filter((data) => data.change && !isMarker(data));
  }

  describe('given three snapshots of a real morning', () => {
    let trains;

    beforeAll(async () => {
      const files = jsonFilesIn(SNAPSHOTS).map(([, path]) => path);
      trains = files.flatMap((path) => JSON.parse(readFileSync(path, 'utf8')));
      // A register with the gaps that real ones have.
      const sectors = readFileSync(sharedData('platform-sectors.csv'), 'utf8').trim().split('\n');
      const platforms = new Set(sectors.map((line) => line.split(',').slice(1, 3).join()));
      await accept(
        'elements',
        `id,kind,station,name\n${[...platforms].map((one, nth) => `37.${nth},platform,${one}\n`).join('')}`,
      );
      await toldAfter(async () => {
        for (const path of files)
          expect(await platform.cli(['send', 'timetable', path])).toMatchObject({ code: 0 });
      });
    });

    it('shows in `tail miku` the five track changes that were still ahead, and no other', async () => {
      const { stdout } = await platform.cli(['tail', 'miku', '--all', '--no-follow']);
      const lines = stdout
        .split('\n')
        .filter((line) => / trackchange /.test(line) && !/train M\d/.test(line));
      expect(lines.map((line) => /CHANGED train .*?(?=:)/.exec(line)?.[0]).sort()).toEqual([
        'CHANGED train 140 at JÄS track 2 -> 1 by a new timetable',
        'CHANGED train 460 at PRI track 1 -> 2 by a new timetable',
        'CHANGED train 466 at PRI track 2 -> 1 by a new timetable',
        'CHANGED train 9622 at RI track 5 -> 7 by a new timetable',
        'CHANGED train 9909 at RI track 8 -> 5 by a new timetable',
      ]);
    });

    it('compares them on their own day, though they are fed in long after it', async () => {
      const input = 'trainNumber;departureDate;stationCode;track;time\n140;17.2.2025;JÄS;1;17.2.2025 6.15';
      const compare = async (args) =>
        JSON.parse((await platform.cli(['compare', '--json', ...args], { input })).stdout);
      const { agreed, onlyOurs } = await compare(['-']);
      expect(agreed.map(({ ours, secondsEarlier }) => [ours, secondsEarlier])).toEqual([
        [{ track: '1' }, undefined],
      ]);
      expect(onlyOurs.map(({ trainNumber }) => trainNumber).sort()).toEqual(['460', '466', '9622', '9909']);

      // With no routes, each call that is over and that the timetable moved is only theirs.
      const { onlyTheirs } = await compare(['--from', '2025-02-17', '--to', '2025-02-17']);
      expect(onlyTheirs).toHaveLength(4);
      expect(onlyTheirs.find(({ trainNumber }) => trainNumber === '460').theirs).toEqual({ track: '2' });
    });

    it('has only passenger trains on the board of Pasila, with their estimates', async () => {
      const { calls } = await read('stations/PSL/board?from=2025-02-17T03:00:00Z&to=2025-02-17T10:00:00Z');
      const sentAs = ({ trainNumber, departureDate }) =>
        trains.findLast((one) => `${one.trainNumber}` === trainNumber && one.departureDate === departureDate);
      expect(calls.length).toBeGreaterThan(100);
      expect(new Set(calls.map((one) => sentAs(one).trainCategory))).toEqual(
        new Set(['Commuter', 'Long-distance']),
      );
      expect(calls.filter(({ trainType }) => ['V', 'HV', 'MV'].includes(trainType))).toEqual([]);

      const estimated = calls.filter(({ departure }) => departure?.estimatedTime);
      expect(estimated.length).toBeGreaterThan(10);
      for (const one of estimated) {
        const row = sentAs(one).timeTableRows.find(
          ({ stationShortCode, type, scheduledTime }) =>
            stationShortCode === 'PSL' &&
            type === 'DEPARTURE' &&
            Date.parse(scheduledTime) === Date.parse(one.departure.scheduledTime),
        );
        expect(Date.parse(one.departure.estimatedTime)).toBe(Date.parse(row.liveEstimateTime));
      }
    });
  });
});
