import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { openEventLog, unseal } from '@kulkutie/event-log';
import { startCli } from '@kulkutie/testing';
import { Platform, rateOf } from './contenders';
import { heading, median, percentile, report, secondsOf } from './figures';
import { bytesIn, cpuSecondsOf, megabytesOf, ownMegabytesOf, pidsOf, totalOf } from './processes';
import { placeOf, type Place } from './workload';

const QUERIES = 2000;
const IDLE_SECONDS = 20;

/** The figures that must stay level as the log grows. */
type Level = Record<string, number>;

/** Runs traffic until the log has about 100,000 events, and then ten times as many, and measures at both sizes. */
export async function measureGrowth(scale: number): Promise<void> {
  const platform = await Platform.start();
  try {
    const small = await measureAt(platform, 50_000 * scale);
    const large = await measureAt(platform, 500_000 * scale);
    heading('At ten times the size, as a share of the figure before');
    for (const [name, before] of Object.entries(small))
      report(name, (large[name] ?? NaN) / before, '', { atMost: 1.5 });
    await measureStorageAndRest(platform);
    await measureStartWithoutStreams(platform);
  } finally {
    await platform.running.stop();
  }
}

async function measureAt(platform: Platform, routeSets: number): Promise<Level> {
  const { running, workload } = platform;
  let [memory, resident] = [0, 0];
  const sampler = setInterval(() => {
    memory = Math.max(memory, totalOf(running, ownMegabytesOf));
    resident = Math.max(resident, totalOf(running, megabytesOf));
  }, 1000);
  while (workload.made < routeSets)
    await rateOf(platform, Math.min(25_000, routeSets - workload.made), 'json');
  clearInterval(sampler);

  const reading = await readAndParse(running.dataDir);
  heading(`With ${reading.events.toLocaleString('en')} events in the log`);
  report('memory of all processes (PSS), highest under full load', memory, 'MB', { atMost: 900 });
  report('the same as a sum of RSS, which counts Node 7 times', resident, 'MB');
  for (const [name, pid] of pidsOf(running)) report(`  ${name}, RSS after it`, megabytesOf(pid), 'MB');
  const train = await queryP99(platform, (place) => `${place.departureDate}/${place.trainNumber}`);
  const station = await queryP99(platform, (place) => `station/${place.station}/${place.departureDate}`);
  report("a train's route sets over HTTP, p99", train, 'ms', { atMost: 20 });
  report("a station's route sets of a day over HTTP, p99", station, 'ms', { atMost: 20 });

  const rebuilding = await rebuild(running.dataDir);
  report('reading and parsing the log', reading.events / reading.seconds, '/s');
  report('`replay rebuild`', reading.events / rebuilding.seconds, '/s');
  report('rebuild / reading and parsing', reading.seconds / rebuilding.seconds, '', { atLeast: 0.25 });
  report('memory of the rebuild', rebuilding.megabytes, 'MB');

  const starts: number[] = [];
  for (let round = 0; round < 3; round++) {
    await running.halt();
    starts.push(await secondsOf(() => running.start()));
  }
  report('`up` until ready', median(starts), 's', { atMost: 5 });
  return {
    'memory of all processes': memory,
    'train query': train,
    'station query': station,
    'memory of the rebuild': rebuilding.megabytes,
  };
}

async function readAndParse(dataDir: string): Promise<{ events: number; seconds: number }> {
  const log = await openEventLog(`sqlite:${join(dataDir, 'log.sqlite')}`, { mustExist: true });
  let events = 0;
  const seconds = await secondsOf(async () => {
    for await (const batch of log.readAll()) events += batch.map(unseal).length;
  });
  await log.close();
  return { events, seconds };
}

async function queryP99({ running, workload }: Platform, pathOf: (place: Place) => string): Promise<number> {
  const millis: number[] = [];
  for (let nth = 0; nth < QUERIES * 2; nth++) {
    const url = `${running.httpUrl}/api/v1/routesets/${pathOf(placeOf((nth * 7919) % workload.made))}`;
    const start = performance.now();
    const body = await download(url);
    millis.push(performance.now() - start);
    if (!body.startsWith('[{')) throw new Error(`${url} gave no route sets: ${body}`);
  }
  return percentile(millis.slice(-QUERIES), 0.99);
}

/** `fetch` would add its own cost, which is more than the server's. */
async function download(url: string): Promise<string> {
  const request = get(url, { headers: { 'accept-encoding': 'gzip' } });
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  const body = Buffer.concat(await response.toArray());
  return (response.headers['content-encoding'] ? gunzipSync(body) : body).toString();
}

async function rebuild(dataDir: string): Promise<{ seconds: number; megabytes: number }> {
  let megabytes = 0;
  const { child, ended } = startCli(['replay', 'rebuild', '--data', dataDir]);
  const sampler = setInterval(() => (megabytes = megabytesOf(child.pid ?? NaN, 'VmHWM') || megabytes), 50);
  child.once('exit', () => clearInterval(sampler));
  const seconds = await secondsOf(() => ended);
  const { code, stderr } = await ended;
  if (code !== 0) throw new Error(`the rebuild failed: ${stderr}`);
  return { seconds, megabytes };
}

async function measureStorageAndRest({ running, workload }: Platform): Promise<void> {
  heading('Bytes for each route set, with its judgement and its share of timetables and track changes');
  report('event log', bytesIn(running.dataDir, /^log\.sqlite$/) / workload.made);
  report('read models', bytesIn(running.dataDir, /read-?models.*\.sqlite$/) / workload.made);
  report('four destinations in JetStream', bytesIn(running.dataDir, /KULKUTIE_OUT_/) / workload.made);

  heading('Idle');
  // V8 and nats-server tidy up for a while after a start.
  await sleep(3 * IDLE_SECONDS * 1000);
  const before = totalOf(running, cpuSecondsOf);
  await sleep(IDLE_SECONDS * 1000);
  report(
    'all processes, share of a core',
    (100 * (totalOf(running, cpuSecondsOf) - before)) / IDLE_SECONDS,
    '%',
    { atMost: 3 },
  );
  report('memory of all processes (PSS)', totalOf(running, ownMegabytesOf), 'MB');
  report('the same as a sum of RSS', totalOf(running, megabytesOf), 'MB');
}

/** nats-server reads an index of all that it retains when it starts. Without that, the log's own share is left. */
async function measureStartWithoutStreams({ running }: Platform): Promise<void> {
  heading('The large log, with an empty JetStream');
  await running.halt();
  rmSync(join(running.dataDir, 'nats'), { recursive: true });
  report('`up` until ready', await secondsOf(() => running.start()), 's', { atMost: 5 });
}
