import { type ChildProcess, spawn } from 'node:child_process';
import { appendFileSync, chmodSync, closeSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { natsAccounts } from '@kulkutie/access';
import { SERVICES } from '@kulkutie/contracts';
import { findNatsServer, freePort, startNatsServer, writeNatsConfig } from '@kulkutie/nats-server';
import { packageFile } from '@kulkutie/settings';
import { PostgresPair, type PostgresServer, postgresUrl } from '@kulkutie/test-postgres';
import { Disk } from './disk';
import { HOST, Proxy } from './proxy';
import { type Target, Victim } from './victim';

export type LogKind = 'sqlite' | 'postgres' | 'esdb';

export interface RigOptions {
  readonly log: LogKind;
  /** Puts the data on disks that can lose power. See `whyNoPowerCuts`. */
  readonly powerCuts: boolean;
  /** On unless it is false. */
  readonly natsSync?: boolean;
}

export const DUPLICATE_WINDOW_SECONDS = 1;

/** A service here lives for seconds, in which optimising its code costs more than it saves. */
const SHORT_LIFE = ['--no-opt', '--single-threaded-gc'];

const times = <T>(count: number, make: (index: number) => Promise<T>): Promise<T[]> =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));

const numbered = (name: string, index: number): string => (index === 0 ? name : `${name}-${index + 1}`);

/**
 * A platform of the campaign's own, in one folder and on free ports, with every part within reach.
 * On PostgreSQL it is as on several machines: a NATS cluster, two replicas of each service, and a standby.
 */
export class Rig {
  /** The replicas of each service, the nodes of `nats-server`, and where there are such, `log` and `standby`. */
  readonly processes = new Map<string, Target[]>();
  /** The ways of each service and of `sender` to NATS, and the ways to the `log` if it is a server. */
  readonly proxies = new Map<string, Proxy[]>();
  /** Each NATS node has a disk, PostgreSQL's two servers share one, and so do the services. */
  readonly diskOf = new Map<Target, Disk>();
  /** These two go through no proxy. */
  natsUrl = '';
  logUrl: string;
  httpUrls: string[] = [];
  natsFolders: string[] = [];
  postgres: PostgresPair | undefined;
  readonly replicas: number;
  readonly log: LogKind;
  readonly data: string;
  readonly logFile: string;
  readonly archive: string;
  private readonly disks = new Map<string, Disk>();
  private readonly natsNodes: number;
  private servicesLogUrl: string;
  private readonly everyProcess: Victim[] = [];

  constructor(
    readonly folder: string,
    readonly options: RigOptions,
  ) {
    const log = (this.log = options.log);
    this.data = join(folder, 'data');
    this.archive = join(this.data, 'archive');
    [this.replicas, this.natsNodes] = log === 'postgres' ? [2, 3] : [1, 1];
    this.logFile = log === 'sqlite' ? join(this.data, 'log.sqlite') : join(folder, 'stand-in.events');
    this.logUrl = this.servicesLogUrl = `sqlite:${this.logFile}`;
  }

  async start(): Promise<void> {
    await this.makeFolder(this.data);
    const natsPorts = await this.startNats();
    if (this.log === 'esdb') await this.startStandIn();
    if (this.log === 'postgres') await this.startPostgres();
    for (const name of [...SERVICES, 'sender']) {
      this.proxies.set(name, await Promise.all(natsPorts.map((port) => Proxy.to(port))));
    }
    const httpPorts = await times(this.replicas, () => freePort());
    this.httpUrls = httpPorts.map((port) => `http://${HOST}:${port}`);
    for (const name of SERVICES) {
      const replicas = httpPorts.map((port, index) => this.startReplica(name, port, index));
      this.processes.set(name, this.onDisk(this.data, replicas));
    }
  }

  natsUrlOf(client: string): string {
    return (this.proxies.get(client) ?? []).map(({ address }) => `nats://${address}`).join();
  }

  startReplica(service: string, httpPort = 0, machine = 0): Victim {
    const env = {
      KULKUTIE_DATA: machine === 0 ? this.data : join(this.data, numbered('machine', machine)),
      KULKUTIE_NATS_URL: this.natsUrlOf(service),
      KULKUTIE_REPLICAS: String(this.natsNodes),
      KULKUTIE_LOG_URL: this.servicesLogUrl,
      KULKUTIE_HTTP_PORT: String(httpPort),
      KULKUTIE_DUPLICATE_WINDOW_SECONDS: String(DUPLICATE_WINDOW_SECONDS),
    };
    const name = numbered(service, machine);
    return this.keep(name, () => this.spawnNode(name, [packageFile('dist', `${service}.js`)], env));
  }

  /** The processes that ended when no fault was done to them. */
  get crashed(): Victim[] {
    return this.everyProcess.filter(({ crashes }) => crashes > 0);
  }

  async stop(): Promise<void> {
    for (const proxy of [...this.proxies.values()].flat()) proxy.close();
    // All that matters is done before the first `await`, as this is also called at exit.
    const ended = [...this.everyProcess.map((victim) => victim.end()), this.postgres?.stop()];
    for (const disk of this.disks.values()) disk.unmount();
    this.disks.clear();
    await Promise.all(ended);
  }

  private async makeFolder(folder: string): Promise<string> {
    if (this.options.powerCuts) this.disks.set(folder, await Disk.at(folder));
    else mkdirSync(folder);
    return folder;
  }

  private onDisk(folder: string, targets: Target[]): Target[] {
    const disk = this.disks.get(folder);
    if (disk) for (const target of targets) this.diskOf.set(target, disk);
    return targets;
  }

  private async startNats(): Promise<number[]> {
    const { path } = await findNatsServer({ named: process.env.KULKUTIE_NATS_SERVER });
    const nodes = await times(this.natsNodes, async (index) => ({
      name: numbered('nats-server', index),
      folder: await this.makeFolder(join(this.folder, numbered('nats', index))),
      port: await freePort(),
      routePort: await freePort(),
    }));
    const routes = nodes.map(({ routePort }) => `nats://${HOST}:${routePort}`);
    const servers = nodes.flatMap(({ name, folder, port, routePort }) => {
      const cluster = nodes.length > 1 ? { node: name, port: routePort, routes } : undefined;
      const [syncAlways, more] = [this.options.natsSync, natsAccounts(undefined)];
      const options = { folder, host: HOST, port, cluster, syncAlways, more };
      const onWarning = (line: string): void =>
        appendFileSync(this.outputOf(name), `${new Date().toISOString()} ${line}\n`);
      const server = this.keep(name, () => {
        const { child, ready } = startNatsServer(path, writeNatsConfig(options), { onWarning });
        // It may be killed again before it is ready.
        ready.catch(() => undefined);
        return child;
      });
      return this.onDisk(folder, [server]);
    });
    this.processes.set('nats-server', servers);
    this.natsFolders = nodes.map(({ folder }) => folder);
    this.natsUrl = nodes.map(({ port }) => `nats://${HOST}:${port}`).join();
    return nodes.map(({ port }) => port);
  }

  private async startPostgres(): Promise<void> {
    // Root runs PostgreSQL as another user.
    chmodSync(this.folder, 0o711);
    const folder = await this.makeFolder(join(this.folder, 'postgres'));
    const pair = (this.postgres = await PostgresPair.start(folder));
    // For speed, `initdb` was told not to.
    await this.disks.get(folder)?.sync();
    // The two change places at each promotion.
    const inRole = (server: () => PostgresServer): Target => ({
      start: () => server().start(),
      freeze: () => server().freeze(),
      wake: () => server().wake(),
      end: () => server().kill(),
    });
    this.processes.set('log', this.onDisk(folder, [inRole(() => pair.primary)]));
    this.processes.set('standby', this.onDisk(folder, [inRole(() => pair.standby)]));
    const proxies = await Promise.all(pair.servers.map(({ port }) => Proxy.to(port)));
    this.proxies.set('log', proxies);
    this.logUrl = pair.url;
    this.servicesLogUrl = postgresUrl(proxies.map(({ address }) => address));
  }

  private async startStandIn(): Promise<void> {
    const port = await freePort();
    const args = [
      packageFile('dist', 'tools', 'esdb-stand-in.js'),
      '--port',
      `${port}`,
      '--file',
      this.logFile,
    ];
    this.processes.set('log', [this.keep('log', () => this.spawnNode('log', args, {}))]);
    const proxy = await Proxy.to(port);
    this.proxies.set('log', [proxy]);
    this.logUrl = `esdb://${HOST}:${port}?tls=false`;
    // A short deadline makes a frozen log leave appends in doubt.
    this.servicesLogUrl = `esdb://${proxy.address}?tls=false&defaultDeadline=2000`;
  }

  private keep(name: string, start: () => ChildProcess): Victim {
    const victim = new Victim(name, start);
    this.everyProcess.push(victim);
    victim.start();
    return victim;
  }

  private outputOf(name: string): string {
    return join(this.folder, `${name}.out`);
  }

  private spawnNode(name: string, args: string[], env: NodeJS.ProcessEnv): ChildProcess {
    // The user's own settings could point at a platform that is in use.
    const inherited = Object.entries(process.env).filter(([key]) => !key.startsWith('KULKUTIE_'));
    const output = openSync(this.outputOf(name), 'a');
    const child = spawn(process.execPath, [...SHORT_LIFE, ...args], {
      env: { ...Object.fromEntries(inherited), ...env },
      stdio: ['ignore', output, output],
    });
    closeSync(output);
    return child;
  }
}
