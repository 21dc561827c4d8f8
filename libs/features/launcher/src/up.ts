import { setTimeout as pause } from 'node:timers/promises';
import { messageOf, UserError } from '@kulkutie/errors';
import { connectNats } from '@kulkutie/nats';
import { notePortOwner } from '@kulkutie/nats-server';
import {
  forgetRunningPlatform,
  readSettings,
  recalled,
  recordRunningPlatform,
  requireLastFlags,
  type Settings,
  withoutSecrets,
} from '@kulkutie/settings';
import { claimDataFolder } from './data-folder';
import { admitLog } from './log-admission';
import { NATS_SERVER, NatsSupervisor } from './nats-supervisor';
import { startNodeChild } from './node-child';
import { startOrphanGuard } from './orphan-guard';
import { type Plan, planPlatform, settingsForUp } from './plan';
import { type Exit, Supervisor } from './supervisor';
import { Watchdog } from './watchdog';

const SIMULATOR = 'simulator';
const USER_ERROR_EXIT = 2;
/** From the input onward, so that each can still hand on what it holds. */
const STOP_ORDER = [
  [SIMULATOR, 'connector', 'api'],
  ['ingest'],
  ['validation'],
  ['miku', 'conflicts'],
  ['routing'],
  ['bridge'],
  [NATS_SERVER],
];

const say = (line: string): void => console.error(`kulkutie: ${withoutSecrets(line)}`);

/** One run of `kulkutie up`. */
class Platform {
  private readonly guard = startOrphanGuard();
  private readonly children = new Supervisor({
    onChange: () => this.record(),
    onExit: (exit) => this.shouldRestart(exit),
  });
  private ready = false;
  private ending = false;
  private fail: (error: unknown) => void = () => undefined;

  constructor(
    private readonly settings: Settings,
    private readonly plan: Plan,
    private readonly onReady: () => void,
  ) {}

  async runUntil(stopAsked: Promise<void>): Promise<void> {
    const failed = new Promise<never>((_, reject) => (this.fail = reject));
    try {
      this.start().catch(this.fail);
      await Promise.race([stopAsked, failed]);
    } finally {
      this.ending = true;
      await this.children.stop(STOP_ORDER);
      forgetRunningPlatform(this.settings.data);
    }
  }

  private async start(): Promise<void> {
    const { services, env, natsUrl, httpUrl } = this.plan;
    await this.startNats();
    const nc = await connectNats(readSettings(env), 'up');
    await admitLog(nc, this.settings, say);
    for (const name of services) this.children.keep(name, () => startNodeChild(name, [], env));
    const watchdog = new Watchdog(nc, () => this.children.pids);
    setInterval(() => this.killSilent(watchdog), 1000);
    await this.untilWorking(watchdog);
    if (this.ending) return;

    this.ready = true;
    this.onReady();
    // A child that starts again later must not accept another loss.
    env.KULKUTIE_ACCEPT_LOST_HISTORY = '';
    const http = services.includes('api') ? `  ${httpUrl}` : '';
    const simulated = this.settings.demo ? ' (simulated traffic)' : '';
    console.log(`ready${http}  ${withoutSecrets(natsUrl)}  data in ${this.settings.data}${simulated}`);
    if (this.settings.demo)
      this.children.keep(SIMULATOR, () => startNodeChild('cli', ['simulate', '--demo'], env));
  }

  private async startNats(): Promise<void> {
    const { managedNats, access } = this.plan;
    if (!managedNats) return;
    const supervisor = new NatsSupervisor(
      managedNats,
      access,
      this.children,
      (line) => this.ending || say(line),
    );
    await supervisor.start();
    setInterval(() => supervisor.followAccess(), 1000);
  }

  private async untilWorking(watchdog: Watchdog): Promise<void> {
    for (let round = 1; !this.ending; round++) {
      const awaited = watchdog.notWorking(this.plan.services);
      if (awaited.length === 0) return;
      if (round % 200 === 0) {
        say(
          `waiting for ${awaited.map((name) => `${name} (${watchdog.problemOf(name) ?? 'starting'})`).join(', ')}`,
        );
      }
      await pause(50);
    }
  }

  /** A frozen process does no work, and may hold the log's write lock against all the others. */
  private killSilent(watchdog: Watchdog): void {
    if (this.ending) return;
    for (const name of watchdog.tick([NATS_SERVER, ...this.plan.services], this.settings.silenceSeconds)) {
      say(`${name} has stopped answering; killing it`);
      this.children.kill(name);
    }
  }

  private shouldRestart({ name, how, shortRuns }: Exit): boolean {
    if (name === SIMULATOR && (how === 0 || how === USER_ERROR_EXIT)) return false;
    if (!this.ready && name !== NATS_SERVER && (how === USER_ERROR_EXIT || shortRuns >= 3)) {
      this.fail(new UserError(`${name} could not start; its own message is above`));
      return false;
    }
    if (this.ready) say(`${name} ended (${how}); starting it again`);
    return true;
  }

  private record(): void {
    const { natsUrl, httpUrl, services } = this.plan;
    const children = this.children.pids;
    this.guard.watch(Object.values(children));
    try {
      recordRunningPlatform(this.settings.data, { pid: process.pid, natsUrl, httpUrl, services, children });
    } catch (error) {
      // On a full disk the children must still be looked after.
      say(`the list of processes was not written: ${messageOf(error)}`);
    }
  }
}

export async function runPlatform(given: NodeJS.ProcessEnv): Promise<void> {
  const asked = settingsForUp(given);
  const env = recalled(given, asked);
  const settings = settingsForUp(env);
  if (settings.access !== asked.access)
    say(`using the data folder's access file, ${settings.access}; --open starts without it`);
  const release = claimDataFolder(settings.data, settings.demo);
  const noteFlags = requireLastFlags(env, settings);
  const plan = await planPlatform(settings, env, say);
  // Ctrl-C under npm arrives more than once, so the handlers stay.
  const stopAsked = new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
    // npx starts us through a shell, which dies of SIGTERM and does not pass it on.
    const parent = process.ppid;
    if (env.npm_command === 'exec') setInterval(() => process.ppid === parent || resolve(), 1000);
  });
  await new Platform(settings, plan, noteFlags).runUntil(stopAsked).finally(notePortOwner(settings));
  release();
  process.exit(0);
}
