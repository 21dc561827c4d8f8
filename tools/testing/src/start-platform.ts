import { existsSync } from 'node:fs';
import type { NatsConnection } from '@nats-io/transport-node';
import { type ItemVerdict, jetStreams, SERVICES } from '@kulkutie/contracts';
import { connectNats } from '@kulkutie/nats';
import { packageFile, readSettings, runningPlatformIn } from '@kulkutie/settings';
import { removeFolder, tempFolder, waitFor } from '@kulkutie/test-basics';
import { type Collector, collectStream } from './collect';
import { type CliOptions, type CliResult, runCli, type RunningCli, startCli } from './run-cli';
import { type Payload, send, type SendOptions } from './send';

export interface PlatformOptions {
  readonly env?: NodeJS.ProcessEnv;
  /** More arguments for `up`. */
  readonly args?: readonly string[];
  /** By default a temporary folder, which `stop` removes. One that is given stays. */
  readonly dataDir?: string;
  /** Fewer services start sooner. */
  readonly services?: readonly string[];
}

/** The real `kulkutie up`, on free ports. */
export class TestPlatform {
  readonly dataDir: string;
  /** The URLs, the connection and the collectors stay good across `restart`. */
  natsUrl = '';
  httpUrl = '';
  nc!: NatsConnection;
  /** The `up` process, with what it and its children have printed. */
  up!: RunningCli;

  constructor(private readonly options: PlatformOptions) {
    this.dataDir = options.dataDir ?? tempFolder();
  }

  send(kind: string, payload: Payload, options?: SendOptions): Promise<ItemVerdict[]> {
    return send(this.nc, kind, payload, options);
  }

  collect<Data = unknown>(destination: string): Promise<Collector<Data>> {
    return collectStream(this.nc, jetStreams.out(destination));
  }

  collectRejections<Data = unknown>(): Promise<Collector<Data>> {
    return collectStream(this.nc, jetStreams.rejected);
  }

  /** Runs a command against this platform. */
  cli(args: readonly string[], options?: CliOptions): Promise<CliResult> {
    return runCli(args, {
      ...options,
      env: { ...this.options.env, KULKUTIE_DATA: this.dataDir, ...options?.env },
    });
  }

  /** Of a service, `nats-server` or `simulator`. Undefined while it is down. */
  pidOf(name: string): number | undefined {
    return runningPlatformIn(this.dataDir)?.children[name];
  }

  /** Kills a child with SIGKILL, and waits until `up` has started another. */
  async kill(name: string): Promise<void> {
    const pid = await waitFor(() => this.pidOf(name), { what: `${name} to run` });
    process.kill(pid, 'SIGKILL');
    await waitFor(() => (this.pidOf(name) ?? pid) !== pid, { what: `${name} to start again` });
  }

  /** Stops the processes and keeps the folder, for `start` to go on with. */
  halt(signal?: NodeJS.Signals): Promise<CliResult> {
    return this.up.stop(signal);
  }

  async start(): Promise<void> {
    const { env, args = [] } = this.options;
    const services =
      this.options.services ?? SERVICES.filter((name) => existsSync(packageFile('dist', `${name}.js`)));
    const portOf = (url: string): string => /:(\d+)$/.exec(url)?.[1] ?? '0';
    const own = {
      KULKUTIE_DATA: this.dataDir,
      KULKUTIE_HTTP_PORT: portOf(this.httpUrl),
      KULKUTIE_NATS_PORT: portOf(this.natsUrl),
      KULKUTIE_SERVICES: `${services.join(',')},`,
    };
    const { child, output } = (this.up = startCli(['up', ...args], { env: { ...own, ...env } }));
    const isReady = (): boolean => /^ready/m.test(output.stdout);
    await waitFor(() => isReady() || child.exitCode !== null, { timeoutMs: 80_000 }).catch(() => undefined);
    const running = runningPlatformIn(this.dataDir);
    if (!isReady() || !running) {
      await this.stop();
      throw new Error(`kulkutie up did not get ready:\n${output.stdout}\n${output.stderr}`);
    }
    this.natsUrl = running.natsUrl;
    this.httpUrl = running.httpUrl;
    const settings = readSettings({ ...env, KULKUTIE_NATS_URL: this.natsUrl });
    this.nc ??= await waitFor(() => connectNats(settings, 'test'));
    await waitFor(async () => (await this.nc.rtt()) >= 0, { what: 'a connection to NATS' });
  }

  async restart(): Promise<void> {
    await this.halt();
    await this.start();
  }

  async stop(): Promise<void> {
    await this.nc?.close();
    await this.halt();
    if (this.options.dataDir === undefined) removeFolder(this.dataDir);
  }
}

export async function startPlatform(options: PlatformOptions = {}): Promise<TestPlatform> {
  const platform = new TestPlatform(options);
  await platform.start();
  return platform;
}
