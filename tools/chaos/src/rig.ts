import { type ChildProcess, spawn } from 'node:child_process';
import { appendFileSync, closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { natsAccounts } from '@kulkutie/access';
import { SERVICES } from '@kulkutie/contracts';
import { findNatsServer, freePort, startNatsServer, writeNatsConfig } from '@kulkutie/nats-server';
import { packageFile } from '@kulkutie/settings';
import { HOST, Proxy } from './proxy';
import { Victim } from './victim';

export type LogKind = 'sqlite' | 'esdb';

export const DUPLICATE_WINDOW_SECONDS = 1;

/** A platform of the campaign's own, in one folder and on free ports, with every part within reach. */
export class Rig {
  /** Each service, `nats-server`, and with EventStoreDB `log`. */
  readonly processes = new Map<string, Victim>();
  /** The way of each service and of `sender` to NATS, and with EventStoreDB the way to the `log`. */
  readonly proxies = new Map<string, Proxy>();
  /** These two go through no proxy. */
  natsUrl = '';
  logUrl: string;
  httpUrl = '';
  readonly logFile: string;
  private servicesLogUrl: string;
  private readonly everyProcess: Victim[] = [];

  constructor(
    readonly folder: string,
    readonly log: LogKind,
  ) {
    this.logFile = join(folder, log === 'sqlite' ? 'log.sqlite' : 'stand-in.events');
    this.logUrl = this.servicesLogUrl = `sqlite:${this.logFile}`;
  }

  async start(): Promise<void> {
    const natsPort = await this.startNats();
    if (this.log === 'esdb') await this.startStandIn();
    for (const name of [...SERVICES, 'sender']) this.proxies.set(name, await Proxy.to(natsPort));
    const httpPort = await freePort();
    this.httpUrl = `http://${HOST}:${httpPort}`;
    for (const name of SERVICES) this.processes.set(name, this.startReplica(name, httpPort));
  }

  startReplica(name: string, httpPort = 0): Victim {
    const env = {
      KULKUTIE_DATA: this.folder,
      KULKUTIE_NATS_URL: `nats://${this.proxies.get(name)?.address}`,
      KULKUTIE_LOG_URL: this.servicesLogUrl,
      KULKUTIE_HTTP_PORT: String(httpPort),
      KULKUTIE_DUPLICATE_WINDOW_SECONDS: String(DUPLICATE_WINDOW_SECONDS),
    };
    return this.keep(name, () => this.spawnNode(name, [packageFile('dist', `${name}.js`)], env));
  }

  /** The processes that ended when no fault was done to them. */
  get crashed(): Victim[] {
    return this.everyProcess.filter(({ crashes }) => crashes > 0);
  }

  async stop(): Promise<void> {
    for (const proxy of this.proxies.values()) proxy.close();
    await Promise.all(this.everyProcess.map((victim) => victim.end()));
  }

  private async startNats(): Promise<number> {
    const { path } = await findNatsServer({ named: process.env.KULKUTIE_NATS_SERVER });
    const port = await freePort();
    const config = writeNatsConfig({
      folder: join(this.folder, 'nats'),
      host: HOST,
      port,
      more: natsAccounts(undefined),
    });
    const onWarning = (line: string): void => appendFileSync(this.outputOf('nats-server'), `${line}\n`);
    const server = this.keep('nats-server', () => {
      const { child, ready } = startNatsServer(path, config, { onWarning });
      // It may be killed again before it is ready.
      ready.catch(() => undefined);
      return child;
    });
    this.processes.set('nats-server', server);
    this.natsUrl = `nats://${HOST}:${port}`;
    return port;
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
    this.processes.set(
      'log',
      this.keep('log', () => this.spawnNode('log', args, {})),
    );
    const proxy = await Proxy.to(port);
    this.proxies.set('log', proxy);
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
