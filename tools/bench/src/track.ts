import { readFileSync } from 'node:fs';
import { addDays, DAY_MS, helsinkiDay, isoTime } from '@kulkutie/basics';
import { type InputKind, Sender, sendInput } from '@kulkutie/client';
import { CONNECTOR_SENDER } from '@kulkutie/contracts';
import { sourcesOf } from '@kulkutie/digitraffic';
import { DigitrafficMock, nationalRegister } from '@kulkutie/digitraffic-mock';
import { sharedData } from '@kulkutie/test-basics';
import { waitFor } from '@kulkutie/testing';
import { figure, medianAndP99, percentile, printTable, type Target } from './figures';
import { dayOf, longestTrains } from './national-mix';
import { type Platform, SOON } from './platform';
import type { Scenario } from './scenario';

/** The mock gives each 100 entries, of which 25 are tracks. */
const STATIONS = 500;
const TRAINS = 2000;
const NOTIFICATIONS = 5000;
const CLOSE_EVERY = 20;

/** A national register, and then a national day under it. */
export const track: Scenario = async (platform, scale) => {
  const [stations, count] = [Math.ceil(STATIONS * scale), Math.ceil(NOTIFICATIONS * scale)];
  const date = addDays(helsinkiDay(Date.now()), 1);
  const trains = dayOf(longestTrains(400), Math.ceil(TRAINS * scale), date);
  const rows = trains.flatMap(({ timeTableRows }) => timeTableRows);
  const codes = [...new Set(['PSL', ...rows.map((row) => row.stationShortCode)])];
  // The probe's conflict is at Tampere.
  const targets = await loadRegister(
    platform,
    nationalRegister(
      stations,
      codes.filter((code) => code !== 'TPE'),
    ),
  );

  const restrictions = Array.from({ length: count }, (_, nth) => restrictionOf(nth, stations));
  await platform.measure(
    'a day',
    async () => {
      await send(platform, 'stations', JSON.parse(readFileSync(sharedData('stations.json'), 'utf8')));
      await send(platform, 'timetable', trains);
      await send(platform, 'restriction', restrictions);
      await platform.settle();
    },
    false,
  );

  const reads = {
    'The desk': 'hits',
    "The impact on Pasila's track 4": `notifications/LR${100_000 + 4 * stations}/impact`,
    "A day's GTFS": `gtfs/feed.zip?date=${date}`,
    'The impact of closing all of Pasila': 'notifications/LR100000/impact',
  };
  const table: string[][] = [];
  for (const [name, path] of Object.entries(reads)) {
    if (name.includes('all of')) {
      const locations = [{ locationType: 'WORK', operatingPointId: '39.900000' }];
      await send(platform, 'restriction', { ...restrictionOf(0, stations), version: 2, locations });
    }
    await restart(platform, 'api');
    const read = (label: string): Promise<number> => secondsOf(platform, label, () => get(platform, path));
    const [first, next] = [await read(name), await read(`${name}, again`)];
    const calls = path.endsWith('impact') ? figure(callsIn(await get(platform, path))) : '';
    table.push([name, figure(first, 's'), figure(next, 's'), calls]);
    targets.push({
      name: `${name}, first answer, s`,
      value: first,
      atMost: path.startsWith('gtfs') ? 1.5 : 1,
    });
  }
  printTable(
    [`${figure(trains.length)} trains and ${figure(count)} notifications`, 'First answer', 'Next', 'Calls'],
    table,
  );
  return targets;
};

/** By the connector's own sources, from the mock. */
async function loadRegister(platform: Platform, lists: object): Promise<Target[]> {
  const mock = await new DigitrafficMock().start();
  Object.assign(mock.infra, lists);
  const answers = new Map<string, unknown>();
  const get = async (path: string): Promise<unknown> =>
    answers.get(path) ?? answers.set(path, await (await fetch(mock.url + path)).json()).get(path);
  const now = Date.now();
  const sources = sourcesOf(['register']).filter(({ name }) => name !== 'station parts');
  const load = async (
    name: string,
  ): Promise<{ row: string[]; seconds: number; p99: number; logged: number }> => {
    let logged = 0;
    const ports = {
      now,
      get,
      async send(kind: InputKind, entries: unknown): Promise<void> {
        const accepted = await send(platform, kind, entries);
        logged += accepted;
      },
    };
    const { seconds, millis } = await platform.beside(name, async () => {
      await Promise.all(sources.map((source) => source.poll(ports, undefined)));
      await platform.settle();
    });
    const row = [name, figure(seconds, 's'), logged.toLocaleString('en'), ...medianAndP99(millis)];
    return { row, seconds, p99: percentile(millis, 0.99), logged };
  };
  try {
    // Fetched beforehand, as the mock would hold up the probe, whose process it shares.
    await Promise.all(
      sources.map((source) => source.poll({ now, get, send: async () => undefined }, undefined)),
    );
    const [first, again] = [await load('The first load'), await load('The next')];
    printTable(['The register', 'Served in', 'Events', 'Median', 'p99'], [first.row, again.row]);
    return [
      { name: 'register, s', value: first.seconds, atMost: 60 },
      { name: 'p99 beside the register, ms', value: Math.max(first.p99, again.p99), atMost: 250 },
      { name: 'events of a second load', value: again.logged, atMost: 0 },
    ];
  } finally {
    mock.stop();
  }
}

/** The stations in turn, and their tracks in turn. Most are speed limits. */
function restrictionOf(nth: number, stations: number): object {
  const [station, track] = [nth % stations, Math.floor(nth / stations)];
  const now = isoTime(Date.now());
  const first = 900_000 + 25 * station + track;
  const range = { elementId1: `24.${first}`, elementId2: `24.${first + 1}`, trackIds: [`44.${first}`] };
  return {
    id: `1.2.246.586.7.2.${100_000 + nth}`,
    version: 1,
    state: 'SENT',
    organization: 'Example Works',
    created: now,
    modified: now,
    limitation: (station + track) % CLOSE_EVERY > 0 ? 'TEMPORARY_SPEED_LIMIT' : 'CLOSED_FROM_TRAFFIC',
    startDate: now,
    endDate: isoTime(Date.now() + 3 * DAY_MS),
    locations: [
      {
        locationType: 'WORK',
        operatingPointId: `39.${900_000 + station}`,
        identifierRanges: [{ elementRanges: [range] }],
      },
    ],
  };
}

/** Gives the number of messages that were logged. */
async function send({ running }: Platform, kind: InputKind, messages: unknown): Promise<number> {
  const sender = new Sender(running.nc, CONNECTOR_SENDER);
  let accepted = 0;
  for await (const { results, unanswered } of sendInput(
    sender,
    kind,
    Buffer.from(JSON.stringify(messages)),
  )) {
    const odd = results.find(({ status }) => status === 'rejected');
    if (odd ?? unanswered) throw new Error(`${kind} was not taken: ${JSON.stringify(odd ?? { unanswered })}`);
    accepted += results.filter(({ status }) => status === 'accepted').length;
  }
  sender.close();
  return accepted;
}

async function get({ running }: Platform, path: string): Promise<Buffer> {
  const answer = await fetch(`${running.httpUrl}/api/v1/${path}`);
  if (!answer.ok) throw new Error(`${path} answered ${answer.status}: ${await answer.text()}`);
  return Buffer.from(await answer.arrayBuffer());
}

const callsIn = (impact: Buffer): number => (JSON.parse(String(impact)) as { calls: unknown[] }).calls.length;

async function restart(platform: Platform, service: string): Promise<void> {
  await platform.running.kill(service);
  await waitFor(() => get(platform, 'notifications/LR100000'), { ...SOON, what: `${service} to answer` });
}

const secondsOf = async (platform: Platform, label: string, work: () => Promise<unknown>): Promise<number> =>
  (await platform.measure(label, work, !label.endsWith('again'))).seconds;
