import { hostname } from 'node:os';
import type { NatsConnection } from '@nats-io/transport-node';
import { parseServiceReport, type ServiceReport, subjects } from '@kulkutie/contracts';
import { NATS_SERVER } from './nats-supervisor';

/** A process that has not spoken yet is loading, or recovering its store, and gets this many times as long. */
const PATIENCE_AT_START = 6;
const TICKS_PER_QUESTION = 2;

/** Listens to the children: which of them work, and which have fallen silent. */
export class Watchdog {
  private readonly latest = new Map<string, ServiceReport>();
  private readonly working = new Set<string>();
  private readonly heard = new Set<number>();
  // Counted in ticks and not by the clock, so that a pause of this process or of the machine accuses nobody.
  private silentTicks = new Map<number, number>();
  private natsAnswered = false;
  private ticks = 0;

  constructor(
    private readonly nc: NatsConnection,
    private readonly pids: () => Record<string, number>,
  ) {
    nc.subscribe(subjects.report('*'), {
      callback: (error, message) => {
        const report = error ? undefined : parseServiceReport(message.string());
        if (report) this.hear(report);
      },
    });
  }

  /** A child on standby counts when a replica elsewhere has the turn. */
  notWorking(services: readonly string[]): string[] {
    this.nc.publish(subjects.rollCall);
    return services.filter((name) => !this.working.has(name) || !this.latest.has(name));
  }

  problemOf(service: string): string | undefined {
    return this.latest.get(service)?.problem;
  }

  /** Call each second. Returns those of `names` that have been silent too long. */
  tick(names: readonly string[], limitSeconds: number): string[] {
    const pids = this.pids();
    const natsAnswered = this.natsAnswered;
    if (this.ticks++ % TICKS_PER_QUESTION === 0) void this.askNats(pids[NATS_SERVER]);
    const counted = new Map<number, number>();
    const silent = names.filter((name) => {
      const pid = pids[name];
      if (pid === undefined) return false;
      // No service can be heard while NATS is away.
      const ticks = natsAnswered || name === NATS_SERVER ? (this.silentTicks.get(pid) ?? 0) + 1 : 0;
      counted.set(pid, ticks);
      return ticks > limitSeconds * (this.heard.has(pid) ? 1 : PATIENCE_AT_START);
    });
    this.silentTicks = counted;
    for (const pid of this.heard) if (!counted.has(pid)) this.heard.delete(pid);
    return silent;
  }

  private async askNats(pid: number | undefined): Promise<void> {
    this.natsAnswered = false;
    this.natsAnswered = await this.nc.rtt().then(
      () => true,
      () => false,
    );
    if (this.natsAnswered && pid !== undefined) this.heardFrom(pid);
  }

  private hear(report: ServiceReport): void {
    if (report.role === 'working') this.working.add(report.service);
    const pid = this.pids()[report.service];
    if (pid === undefined || report.instance.split(':', 2).join(':') !== `${hostname()}:${pid}`) return;
    this.latest.set(report.service, report);
    this.heardFrom(pid);
  }

  private heardFrom(pid: number): void {
    this.heard.add(pid);
    this.silentTicks.set(pid, 0);
  }
}
