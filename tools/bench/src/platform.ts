import { readFileSync } from 'node:fs';
import { connect, type ItemVerdict } from '@kulkutie/client';
import { subjects } from '@kulkutie/contracts';
import { packageFile, runningPlatformIn } from '@kulkutie/settings';
import { type PostgresServer, startPostgres } from '@kulkutie/test-postgres';
import { startPlatform, type TestPlatform, waitFor } from '@kulkutie/testing';
import { figure, printTable, sum } from './figures';
import { PATIENCE_MILLIS, Probe } from './probe';
import { cpuSecondsOf, megabytesOf } from './processes';
import type { Profiler } from './profiler';
import { paced, type Payload, payloadOf, sendAll } from './sending';

export interface PlatformOptions {
  readonly log: 'sqlite' | 'postgres';
  readonly profiler?: Profiler;
}

/** What some work took. */
export interface Cost {
  seconds: number;
  /** Processor seconds, by process. */
  readonly cpu: Map<string, number>;
}

export const SOON = { timeoutMs: PATIENCE_MILLIS, maxPauseMs: 10 };
const PROBES_A_SECOND = 20;
const SENDERS = { routeset: 'ctc', timetable: 'timetables' };

const example = (name: string): string => readFileSync(packageFile('examples', name), 'utf8');

/** `kulkutie up` with the default rules, driven as its users do: by subjects and HTTP. */
export class Platform {
  /** Others whose processor time counts, by name. */
  readonly guests = new Map([['benchmark', process.pid]]);
  private memory = new Map<string, string>();
  private readonly costs = new Map<string, Cost>();

  private constructor(
    readonly running: TestPlatform,
    readonly probe: Probe,
    readonly postgres: PostgresServer | undefined,
    private readonly profiler: Profiler | undefined,
  ) {}

  static async start({ log, profiler }: PlatformOptions): Promise<Platform> {
    const postgres = log === 'postgres' ? await startPostgres() : undefined;
    const running = await startPlatform({
      // A flood is to be served, and not refused or cut short by a restart.
      args: ['--input-megabytes', '1024', '--silence-seconds', '600'],
      env: { ...profiler?.env, ...(postgres && { KULKUTIE_LOG_URL: postgres.url }) },
    });
    return new Platform(running, new Probe(await connect(running.natsUrl)), postgres, profiler);
  }

  /** Loads what the probe and `settle` need. */
  async prepare(): Promise<void> {
    const { probe, running } = this;
    await running.send('elements', example('elements.csv'));
    await running.send('trackwork', example('tampere-track-work.json'));
    await Promise.all([probe.watch('miku', 'trackchange'), probe.watch('liike', 'conflict')]);
    await this.serve(probe.plans.map((plan) => payloadOf('timetable', plan)));
  }

  /** `up` itself, nats-server and the services. */
  get pids(): Map<string, number> {
    const { children } = runningPlatformIn(this.running.dataDir) ?? {};
    return new Map([['up', this.running.up.child.pid ?? NaN], ...Object.entries(children ?? {})]);
  }

  get megabytes(): number {
    return sum([...this.pids.values()].map(megabytesOf));
  }

  /** Sends them at full speed, and waits until every service has dealt with them. Each message must get this verdict. */
  async serve(payloads: readonly Payload[], status = 'accepted', messages = payloads.length): Promise<void> {
    const { nc } = this.running;
    let answered = 0;
    let odd: unknown;
    const subscriptions = Object.values(SENDERS).map((sender) =>
      nc.subscribe(subjects.verdict(sender), {
        callback(_, message) {
          const { results } = message.json<{ results: ItemVerdict[] }>();
          odd ??= results.find((result) => result.status !== status);
          answered += results.length;
        },
      }),
    );
    await sendAll(nc, (kind) => subjects.in(kind, SENDERS[kind]), payloads);
    await waitFor(() => answered >= messages, { ...SOON, what: `${messages} verdicts` });
    for (const subscription of subscriptions) subscription.unsubscribe();
    if (odd) throw new Error(`a message was not ${status}: ${JSON.stringify(odd)}`);
    await this.settle();
  }

  /** Times the work. What is measured under one label adds up, and the last of it is profiled if asked. */
  async measure(label: string, work: () => Promise<unknown>, profile = true): Promise<Cost> {
    const cost = this.costs.get(label) ?? { seconds: 0, cpu: new Map<string, number>() };
    this.costs.set(label, cost);
    const pids = new Map([...this.pids, ...this.guests]);
    const addCpu = (sign: number): void =>
      pids.forEach((pid, name) => cost.cpu.set(name, (cost.cpu.get(name) ?? 0) + sign * cpuSecondsOf(pid)));
    const timed = async (): Promise<void> => {
      addCpu(-1);
      const start = performance.now();
      await work();
      cost.seconds += (performance.now() - start) / 1000;
      addCpu(1);
      this.memory = new Map([...pids].map(([name, pid]) => [name, figure(megabytesOf(pid))]));
    };
    await (profile && this.profiler ? this.profiler.during(label, pids, timed) : timed());
    return cost;
  }

  /** Times the work, and the track changes of another sender meanwhile. */
  async beside(label: string, work: () => Promise<unknown>): Promise<{ seconds: number; millis: number[] }> {
    let millis: number[] = [];
    const { seconds } = await this.measure(label, async () => {
      let isOver = false;
      [millis] = await Promise.all([
        paced(
          PROBES_A_SECOND,
          () => !isOver,
          async () => (await this.probe.change()).millis,
        ),
        work().finally(() => (isOver = true)),
      ]);
    });
    return { seconds, millis };
  }

  printCosts(): void {
    const names = [...new Set([...this.costs.values()].flatMap(({ cpu }) => [...cpu.keys()]))];
    const rows = [...this.costs].map(([label, { seconds, cpu }]) => [
      label,
      ...[seconds, ...names.map((name) => Math.abs(cpu.get(name) ?? 0))].map((value) => value.toFixed(2)),
    ]);
    const memory = names.map((name) => this.memory.get(name) ?? '');
    printTable(['Processor seconds', 'elapsed', ...names], [...rows, ['MB at the end', '', ...memory]]);
  }

  async stop(): Promise<void> {
    await this.probe.nats.close();
    await this.running.stop();
    await this.postgres?.stop();
  }

  /** Each service reads the log in order. So all that is logged is dealt with once a later conflict and track change are out. */
  async settle(): Promise<void> {
    const { probe, running } = this;
    const route = {
      ...(JSON.parse(example('tampere-route.json')) as object),
      timeStamp: new Date().toISOString(),
    };
    const [{ trainNumber, station, track }] = await Promise.all([
      probe.change(),
      probe.arrivalOf(subjects.out('liike', 'conflict', 'TPE', '21')),
      probe.send(JSON.stringify(route)),
    ]);
    const { departureDate } = probe.plans.find((plan) => plan.trainNumber === trainNumber) ?? {};
    const url = `${running.httpUrl}/api/v1/track-changes/${departureDate}/${trainNumber}`;
    const isServed = async (): Promise<boolean> => {
      const text = await (await fetch(url)).text();
      return text.includes(`"${station}"`) && text.includes(`"${track}"`);
    };
    await waitFor(isServed, { ...SOON, what: `the track change at ${url}` });
  }
}

/** The platform's own processes only. */
export const cpuOf = ({ cpu }: Cost): number => sum(cpu.values()) - (cpu.get('benchmark') ?? 0);
