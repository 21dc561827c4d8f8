import { setTimeout as sleep } from 'node:timers/promises';
import { helsinkiDayStart } from '@kulkutie/basics';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { waitFor } from '@kulkutie/testing';
import { download } from './download';
import { heading, median, percentile, report, secondsOf } from './figures';
import { measureImpact } from './impact';
import { startOnStore } from './store';
import { trainsAt } from './workload';

const PATHS = ['gtfs/feed.zip', 'gtfs-rt/trip-updates', 'gtfs-rt/alerts', 'siri/et'];
const DATE = '2026-01-05';
const STOPS = 16;
const STATIONS = 200;
const CHANGES_A_SECOND = 10;
const ROUNDS = 20;

/** Half of the trains call at Pasila. */
const stationOf = (train: number, stop: number): string =>
  stop === 4 && train % 2 === 0 ? 'PSL' : `S${(train * 7 + stop) % STATIONS}`;
const departsAt = (train: number): number => helsinkiDayStart(DATE) + train * 40_000;

/** As in Digitraffic's trains, every row has an estimate, and the train passes a place for each that it stops at. */
function timetableOf(train: number): object {
  const stops = Array.from({ length: 2 * STOPS - 1 }, (_, stop) => ({
    station: stationOf(train, stop),
    track: '4',
    passes: stop % 2 === 1,
  }));
  const timetable = buildTimetable({ trainNumber: String(train), departsAt: departsAt(train), stops });
  return {
    ...timetable,
    timeTableRows: timetable.timeTableRows.map((row) => ({ ...row, liveEstimateTime: row.scheduledTime })),
  };
}

function routeOf(train: number, track: string): object {
  return buildRouteSet({
    trainNumber: String(train),
    departureDate: DATE,
    at: departsAt(train),
    station: stationOf(train, 2),
    track,
  });
}

export async function measureFeeds(scale: number): Promise<void> {
  const trains = trainsAt(scale);
  const rounds = Math.ceil(ROUNDS * scale);
  heading(`Feeds of ${trains} trains, with ${CHANGES_A_SECOND} track changes a second, ${rounds} rounds`);
  const { running: platform } = await startOnStore();
  const get = (path: string): Promise<Buffer> => download(`${platform.httpUrl}/api/v1/${path}?date=${DATE}`);
  const untilShown = (train: number, track: string): Promise<unknown> =>
    waitFor(async () => (await get('gtfs-rt/trip-updates')).includes(`${stationOf(train, 2)}_${track}`), {
      timeoutMs: 300_000,
    });
  let changing: NodeJS.Timeout | undefined;
  try {
    const register = Array.from({ length: STATIONS }, (_, nth) => ({
      stationShortCode: `S${nth}`,
      stationName: `Station ${nth}`,
      latitude: 60,
      longitude: 25,
    }));
    await platform.send('stations', [
      ...register,
      { ...register[0], stationShortCode: 'PSL', stationName: 'Pasila' },
    ]);
    for (let first = 1; first <= trains; first += 40) {
      await platform.send(
        'timetable',
        Array.from({ length: 40 }, (_, nth) => timetableOf(first + nth)),
      );
    }
    await platform.send('routeset', routeOf(1, '5'));
    const changes = `${platform.httpUrl}/api/v1/track-changes`;
    await waitFor(async () => (await (await fetch(changes)).text()).includes('CHANGED'), {
      timeoutMs: 300_000,
    });
    for (const path of PATHS)
      report(`${path}, first answer`, 1000 * (await secondsOf(() => get(path))), 'ms');

    let sent = 0;
    changing = setInterval(() => {
      sent++;
      platform.send('routeset', routeOf(ROUNDS + 1 + (sent % (trains - ROUNDS)), '6')).catch(console.error);
    }, 1000 / CHANGES_A_SECOND);
    const times = new Map(PATHS.map((path) => [path, [] as number[]]));
    const delays: number[] = [];
    for (let round = 1; round <= rounds; round++) {
      // An answer within the same second would be the last one again.
      await sleep(1000);
      for (const [path, all] of times) all.push(1000 * (await secondsOf(() => get(path))));
      delays.push(
        await secondsOf(() =>
          platform.send('routeset', routeOf(round, '19')).then(() => untilShown(round, '19')),
        ),
      );
    }
    for (const [path, all] of times) {
      report(`${path}, ${((await get(path)).length / 1e6).toFixed(1)} MB, median`, median(all), 'ms');
      report(`${path}, p95`, percentile(all, 0.95), 'ms', { atMost: 200 });
    }
    report('route set to trip update, slowest', Math.max(...delays), 's', { atMost: 2 });
    clearInterval(changing);
    await measureImpact(platform, trains);
  } finally {
    clearInterval(changing);
    await platform.stop();
  }
}
