import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openEventLog, unseal } from '@kulkutie/event-log';
import { startCli } from '@kulkutie/testing';
import { Platform, rateOf } from './contenders';
import { download } from './download';
import { heading, median, percentile, report, secondsOf } from './figures';
import { measurePeriod, measureWholeReplay, type Period } from './history';
import { cpuSecondsOf, megabytesOf, ownMegabytesOf, totalOf } from './processes';
import type { Place } from './workload';

const QUERIES = 2000;
const IDLE_SECONDS = 20;

/** The figures that must stay level as the log grows. */
type Level = Record<string, number>;

/** Runs one day of traffic and then nine more, and measures at both sizes. */
export async function measureGrowth(scale: number): Promise<void> {
  const platform = await Platform.start(Math.ceil(1000 * scale));
  try {
    const small = await measureAt(platform, 1, scale);
    const large = await measureAt(platform, 10, scale);
    heading('At ten times the size, as a share of the figure before');
    for (const [name, before] of Object.entries(small))
      report(name, (large[name] ?? NaN) / before, '', { atMost: 1.5 });
    if (scale < 1) return;
    await measureIdle(platform);
    await measureStartWithoutStreams(platform);
  } finally {
    await platform.running.stop();
  }
}

/** Gives the time in which the last day was received. A day is one route set short, as `prepare` looks ahead by one. */
async function runUntil(platform: Platform, days: number): Promise<Period> {
  const { workload } = platform;
  let from = '';
  for (let day = Math.ceil(workload.made / workload.routesADay) + 1; day <= days; day++) {
    from = new Date().toISOString();
    await rateOf(platform, 2);
    const left = (): number => day * workload.routesADay - 1 - workload.made;
    while (left() > 0) await rateOf(platform, Math.min(25_000, left()), { versionEvery: 50 });
  }
  return { from, to: new Date().toISOString() };
}

async function measureAt(platform: Platform, days: number, scale: number): Promise<Level> {
  const { running, workload, logUrl } = platform;
  let [memory, resident] = [0, 0];
  const sampler = setInterval(() => {
    memory = Math.max(memory, totalOf(running, ownMegabytesOf));
    resident = Math.max(resident, totalOf(running, megabytesOf));
  }, 500);
  const period = await runUntil(platform, days).finally(() => clearInterval(sampler));

  const reading = await readAndParse(logUrl);
  heading(`With ${reading.events.toLocaleString('en')} events in the log`);
  report('memory of all processes (PSS), highest under full load', memory, 'MB', { atMost: 900 });
  report('the same as a sum of RSS, which counts Node 7 times', resident, 'MB');
  const queries = Math.ceil(QUERIES * scale);
  const train = await queryP99(platform, queries, (place) => `${place.departureDate}/${place.trainNumber}`);
  const station = await queryP99(
    platform,
    queries,
    (place) => `station/${place.station}/${place.departureDate}`,
  );
  report("a train's route sets over HTTP, p99", train, 'ms', { atMost: 20 });
  report("a station's route sets of a day over HTTP, p99", station, 'ms', { atMost: 20 });

  const { station: code, departureDate } = workload.placeOf(workload.made - 1);
  const commands = await measurePeriod(running, period, code, departureDate);
  if (days > 1) await measureWholeReplay(running, reading.events);

  const rebuilding = await rebuild(platform);
  report('reading and parsing the log', reading.events / reading.seconds, '/s');
  report('`replay rebuild`', reading.events / rebuilding.seconds, '/s');
  report('rebuild / reading and parsing', reading.seconds / rebuilding.seconds, '', { atLeast: 0.25 });
  report('memory of the rebuild', rebuilding.megabytes, 'MB');

  const starts: number[] = [];
  for (let round = 0; round < 3 * scale; round++) {
    await running.halt();
    starts.push(await secondsOf(() => running.start()));
  }
  report('`up` until ready', median(starts), 's', { atMost: 5 });
  return {
    ...commands,
    'memory of all processes': memory,
    'train query': train,
    'station query': station,
    'memory of the rebuild': rebuilding.megabytes,
  };
}

async function readAndParse(logUrl: string): Promise<{ events: number; seconds: number }> {
  const log = await openEventLog(logUrl, { mustExist: true });
  let events = 0;
  const seconds = await secondsOf(async () => {
    for await (const batch of log.readAll()) events += batch.map(unseal).length;
  });
  await log.close();
  return { events, seconds };
}

async function queryP99(
  { running, workload }: Platform,
  queries: number,
  pathOf: (place: Place) => string,
): Promise<number> {
  const millis: number[] = [];
  for (let nth = 0; nth < queries * 2; nth++) {
    const url = `${running.httpUrl}/api/v1/routesets/${pathOf(workload.placeOf((nth * 7919) % workload.made))}`;
    const start = performance.now();
    const body = (await download(url)).toString();
    millis.push(performance.now() - start);
    if (!body.startsWith('[{')) throw new Error(`${url} gave no route sets: ${body}`);
  }
  return percentile(millis.slice(-queries), 0.99);
}

async function rebuild({ running, logUrl }: Platform): Promise<{ seconds: number; megabytes: number }> {
  let megabytes = 0;
  const { child, ended } = startCli(['replay', 'rebuild', '--data', running.dataDir], {
    env: { KULKUTIE_LOG_URL: logUrl },
  });
  const sampler = setInterval(() => (megabytes = megabytesOf(child.pid ?? NaN, 'VmHWM') || megabytes), 50);
  child.once('exit', () => clearInterval(sampler));
  const seconds = await secondsOf(() => ended);
  const { code, stderr } = await ended;
  if (code !== 0) throw new Error(`the rebuild failed: ${stderr}`);
  return { seconds, megabytes };
}

async function measureIdle({ running }: Platform): Promise<void> {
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
