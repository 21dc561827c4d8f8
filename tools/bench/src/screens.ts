import { get } from 'node:http';
import { createParser } from 'eventsource-parser';
import { LRUCache } from 'lru-cache';
import { type BoardCall, connect, watchStation } from '@kulkutie/client';
import { subjects } from '@kulkutie/contracts';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { type TestPlatform, waitFor } from '@kulkutie/testing';
import { heading, median, percentile, report } from './figures';
import { cpuSecondsOf } from './processes';
import { sendPaced } from './sending';
import { startOnStore } from './store';

const SCREENS = 2000;
const TRAINS = 200;
const STATIONS = Array.from({ length: 21 }, (_, index) => `S${index}`);
/** Screens that boot at the same moment. */
const AT_ONCE = 50;

type Show = (call: BoardCall) => void;
/** Resolves when the screen has its board, with the way to turn it off. */
type Boot = (platform: TestPlatform, station: string, show: Show) => Promise<() => unknown>;

/** Real screens have a processor each. These share one, so they share the parsing of a text that all of them get. */
const parsed = new LRUCache<string, BoardCall>({
  max: 100,
  memoMethod: (text) => JSON.parse(text) as BoardCall,
});

const overHttp: Boot = ({ httpUrl }, station, show) =>
  new Promise((resolve, reject) => {
    const parser = createParser({
      onEvent({ event, data }) {
        if (event === 'board') resolve(() => request.destroy());
        if (event === 'call') show(parsed.memo(data));
      },
    });
    const request = get(`${httpUrl}/api/v1/stations/${station}/board/live`, { agent: false }, (response) => {
      if (response.statusCode !== 200) reject(new Error(`a screen got ${response.statusCode}`));
      response.setEncoding('utf8').on('data', parser.feed).on('error', reject);
    }).on('error', reject);
  });

const overNats: Boot = async ({ natsUrl }, station, show) => {
  const nats = await connect(natsUrl);
  await watchStation(nats, station, ({ type, data }) => {
    if (type === 'call') show(data);
    if (type === 'board') data.calls.forEach(show);
  });
  return () => nats.close();
};

interface Scenario {
  readonly title: string;
  readonly boot: Boot;
  readonly stations: readonly string[];
  readonly perSecond: number;
  readonly screens?: number;
}

const SCENARIOS: readonly Scenario[] = [
  { title: 'Server-Sent Events', boot: overHttp, stations: ['S3'], perSecond: 4, screens: 1 },
  { title: 'Server-Sent Events, all at one station', boot: overHttp, stations: ['S1'], perSecond: 4 },
  {
    title: 'Server-Sent Events, at 16 stations',
    boot: overHttp,
    stations: STATIONS.slice(4, 20),
    perSecond: 20,
  },
  { title: 'NATS, at 2 stations', boot: overNats, stations: ['S2', 'S20'], perSecond: 4 },
];

/** Milliseconds from each route set's publish until each screen of its station shows the new track. */
async function latencies(platform: TestPlatform, scenario: Scenario, count: number): Promise<number[]> {
  const { boot, stations, perSecond } = scenario;
  const stationOf = (index: number): string => stations[index % stations.length] as string;
  const shown: [train: number, at: number][] = [];
  const stops: (() => unknown)[] = [];
  const newScreen = (station: string): Promise<() => unknown> => {
    const seen = new Set<string>();
    return boot(platform, station, ({ trainNumber, arrival }) => {
      if (arrival?.shownTrack !== '5' || seen.has(trainNumber)) return;
      seen.add(trainNumber);
      shown.push([Number(trainNumber) - 1, performance.now()]);
    });
  };
  const screens = Array.from({ length: scenario.screens ?? SCREENS }, (_, index) => stationOf(index));
  while (stops.length < screens.length)
    stops.push(...(await Promise.all(screens.slice(stops.length, stops.length + AT_ONCE).map(newScreen))));

  const routed = Array.from({ length: count }, (_, train) => stationOf(train));
  const payloads = routed.map((station, train) =>
    Buffer.from(
      JSON.stringify(buildRouteSet({ at: Date.now(), trainNumber: String(train + 1), station, track: '5' })),
    ),
  );
  const expected = routed.flatMap((station) => screens.filter((one) => one === station)).length;
  const apiSeconds = (): number => cpuSecondsOf(platform.pidOf('api') ?? NaN);
  const before = apiSeconds();
  const sentAt = await sendPaced(platform.nc, subjects.in('routeset', 'bench'), payloads, perSecond);
  await waitFor(() => shown.length === expected, { what: 'every screen to show every change' });
  report("api's processor time for each change", ((apiSeconds() - before) * 1000) / count, 'ms');
  await Promise.all(stops.map((stop) => stop()));
  return shown.map(([train, at]) => at - (sentAt[train] ?? NaN));
}

export async function measureScreens(scale: number): Promise<void> {
  const { running: platform } = await startOnStore();
  try {
    const stops = STATIONS.map((station) => ({ station, track: '4', minutesFromPrevious: 1 }));
    const trains = Array.from({ length: TRAINS }, (_, train) =>
      buildTimetable({
        trainNumber: String(train + 1),
        departsAt: Date.now() + 600_000 + train * 5000,
        stops,
      }),
    );
    for (let at = 0; at < TRAINS; at += 40) await platform.send('timetable', trains.slice(at, at + 40));
    for (const scenario of SCENARIOS) {
      const { title, perSecond, screens = SCREENS } = scenario;
      const count = Math.ceil(Math.min(TRAINS, 25 * perSecond) * scale);
      heading(
        `Route set to screen, with ${screens} watching and ${count} changes at ${perSecond} a second: ${title}`,
      );
      const millis = await latencies(platform, scenario, count);
      report('median', median(millis), 'ms');
      report('p99', percentile(millis, 0.99), 'ms', { atMost: 250 });
    }
  } finally {
    await platform.stop();
  }
}
