import { get } from 'node:http';
import { createParser } from 'eventsource-parser';
import { LRUCache } from 'lru-cache';
import { type BoardCall, connect, watchStation } from '@kulkutie/client';
import { type TestPlatform, waitFor } from '@kulkutie/testing';
import { medianAndP99, percentile, printTable, type Target } from './figures';
import type { Platform } from './platform';
import { type Change, STOPS } from './probe';
import type { Scenario } from './scenario';
import { paced } from './sending';

const SCREENS = 2000;
const SECONDS = 6;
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

interface Hall {
  readonly title: string;
  readonly boot: Boot;
  readonly stations: readonly string[];
  readonly perSecond: number;
}

const HALLS: readonly Hall[] = [
  { title: 'at one station, Server-Sent Events', boot: overHttp, stations: STOPS.slice(1, 2), perSecond: 4 },
  {
    title: 'at 16 stations, Server-Sent Events',
    boot: overHttp,
    stations: STOPS.slice(2, 18),
    perSecond: 20,
  },
  { title: 'at 2 stations, NATS', boot: overNats, stations: STOPS.slice(18), perSecond: 4 },
];

/** Milliseconds from each route set's publish until each screen of its station shows the new track. */
async function latencies(
  platform: Platform,
  { title, boot, stations, perSecond }: Hall,
  count: number,
): Promise<number[]> {
  const stationOf = (index: number): string => stations[index % stations.length] as string;
  const screens = Array.from({ length: count }, (_, index) => ({
    station: stationOf(index),
    shownAt: new Map<string, number>(),
  }));
  const stops: (() => unknown)[] = [];
  while (stops.length < count) {
    const booting = screens.slice(stops.length, stops.length + AT_ONCE).map(({ station, shownAt }) =>
      boot(platform.running, station, ({ trainNumber, arrival }) => {
        const key = `${trainNumber} ${arrival?.shownTrack}`;
        if (arrival?.shownTrack !== '4' && !shownAt.has(key)) shownAt.set(key, performance.now());
      }),
    );
    stops.push(...(await Promise.all(booting)));
  }
  const millisOf = ({ station, trainNumber, track, sentAt }: Change): number[] =>
    screens
      .filter((screen) => screen.station === station)
      .map(({ shownAt }) => (shownAt.get(`${trainNumber} ${track}`) ?? NaN) - sentAt);
  let changes: Change[] = [];
  await platform.measure(title, async () => {
    changes = await paced(
      perSecond,
      (begun) => begun < SECONDS * perSecond,
      (nth) => platform.probe.change(stationOf(nth)),
    );
    for (const change of changes.toReversed())
      await waitFor(() => !millisOf(change).includes(NaN), { what: 'every screen to show every change' });
  });
  await Promise.all(stops.map((stop) => stop()));
  return changes.flatMap(millisOf);
}

export const screens: Scenario = async (platform, scale) => {
  const count = Math.ceil(SCREENS * scale);
  await paced(
    100,
    (begun) => begun < 150 * scale,
    () => platform.probe.change(),
  );
  const rows: string[][] = [];
  const targets: Target[] = [];
  for (const hall of HALLS) {
    const millis = await latencies(platform, hall, count);
    rows.push([
      `${count.toLocaleString('en')} ${hall.title}`,
      String(hall.perSecond),
      ...medianAndP99(millis),
    ]);
    targets.push({ name: `p99 of screens ${hall.title}, ms`, value: percentile(millis, 0.99), atMost: 250 });
  }
  printTable(['Screens', 'Changes a second', 'Median', 'p99'], rows);
  return targets;
};
