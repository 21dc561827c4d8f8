import { type ChildProcess, spawn } from 'node:child_process';
import { appendFileSync, closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { natsAccounts } from '@kulkutie/access';
import { SERVICES } from '@kulkutie/contracts';
import { findNatsServer, freePort, startNatsServer, writeNatsConfig } from '@kulkutie/nats-server';
import { packageFile } from '@kulkutie/settings';
import { PostgresPair, type PostgresServer, postgresUrl } from '@kulkutie/test-postgres';
import { HOST, Proxy } from './proxy';
import { type Target, Victim } from './victim';

export type LogKind = 'sqlite' | 'postgres' | 'esdb';

export const DUPLICATE_WINDOW_SECONDS = 1;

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
  /** These two go through no proxy. */
  natsUrl = '';
  logUrl: string;
  httpUrls: string[] = [];
  natsFolders: string[] = [];
  postgres: PostgresPair | undefined;
  readonly replicas: number;
  readonly logFile: string;
  private readonly natsNodes: number;
  private servicesLogUrl: string;
  private readonly everyProcess: Victim[] = [];

  constructor(
    readonly folder: string,
    readonly log: LogKind,
  ) {
    [this.replicas, this.natsNodes] = log === 'postgres' ? [2, 3] : [1, 1];
    this.logFile = join(folder, log === 'sqlite' ? 'log.sqlite' : 'stand-in.events');
    this.logUrl = this.servicesLogUrl = `sqlite:${this.logFile}`;
  }

  async start(): Promise<void> {
    const natsPorts = await this.startNats();
    if (this.log === 'esdb') await this.startStandIn();
    if (this.log === 'postgres') await this.startPostgres();
    for (const name of [...SERVICES, 'sender']) {
      this.proxies.set(name, await Promise.all(natsPorts.map((port) => Proxy.to(port))));
    }
    const httpPorts = await times(this.replicas, () => freePort());
    this.httpUrls = httpPorts.map((port) => `http://${HOST}:${port}`);
    for (const name of SERVICES) {
      this.processes.set(
        name,
        httpPorts.map((port, index) => this.startReplica(name, port, index)),
      );
    }
  }

  natsUrlOf(client: string): string {
    return (this.proxies.get(client) ?? []).map(({ address }) => `nats://${address}`).join();
  }

  startReplica(service: string, httpPort = 0, machine = 0): Victim {
    const env = {
      KULKUTIE_DATA: machine === 0 ? this.folder : join(this.folder, numbered('machine', machine)),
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
    await Promise.all([...this.everyProcess.map((victim) => victim.end()), this.postgres?.stop()]);
  }

  private async startNats(): Promise<number[]> {
    const { path } = await findNatsServer({ named: process.env.KULKUTIE_NATS_SERVER });
    const nodes = await times(this.natsNodes, async (index) => ({
      name: numbered('nats-server', index),
      folder: join(this.folder, numbered('nats', index)),
      port: await freePort(),
      routePort: await freePort(),
    }));
    const routes = nodes.map(({ routePort }) => `nats://${HOST}:${routePort}`);
    const servers = nodes.map(({ name, folder, port, routePort }) => {
      const cluster = nodes.length > 1 ? { node: name, port: routePort, routes } : undefined;
      const config = writeNatsConfig({ folder, host: HOST, port, cluster, more: natsAccounts(undefined) });
      const onWarning = (line: string): void =>
        appendFileSync(this.outputOf(name), `${new Date().toISOString()} ${line}\n`);
      return this.keep(name, () => {
        const { child, ready } = startNatsServer(path, config, { onWarning });
        // It may be killed again before it is ready.
        ready.catch(() => undefined);
        return child;
      });
    });
    this.processes.set('nats-server', servers);
    this.natsFolders = nodes.map(({ folder }) => folder);
    this.natsUrl = nodes.map(({ port }) => `nats://${HOST}:${port}`).join();
    return nodes.map(({ port }) => port);
  }

  private async startPostgres(): Promise<void> {
    const pair = (this.postgres = await PostgresPair.start());
    // The two change places at each promotion.
    const inRole = (server: () => PostgresServer): Target => ({
      start: () => server().start(),
      freeze: () => server().freeze(),
      wake: () => server().wake(),
      end: () => server().kill(),
    });
    this.processes.set('log', [inRole(() => pair.primary)]).set('standby', [inRole(() => pair.standby)]);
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
    const child = spawn(process.execPath, args, {
      env: { ...Object.fromEntries(inherited), ...env },
      stdio: ['ignore', output, output],
    });
    closeSync(output);
    return child;
  }
}
