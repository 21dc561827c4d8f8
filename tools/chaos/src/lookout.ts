import { setTimeout as pause } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { parseServiceReport, type ServiceReport, SERVICES, subjects } from '@kulkutie/contracts';
import { waitFor } from '@kulkutie/testing';
import { streamOf } from './evidence';
import { API } from './expectation';
import type { Poller } from './poller';

/** How long the platform may stand still before the campaign gives up. */
export const PATIENCE_MILLIS = 120_000;

/** Watches the platform over a connection that is never cut. */
export class Lookout {
  /** By instance. */
  private readonly reports = new Map<string, ServiceReport>();

  constructor(
    private readonly nats: NatsConnection,
    private readonly poller: Poller,
  ) {
    nats.subscribe(subjects.report('*'), {
      callback: (error, message) => {
        const report = error ? undefined : parseServiceReport(message.string());
        if (report) this.reports.set(report.instance, report);
      },
    });
  }

  /** Until every service has said anew that it works. */
  async untilWorking(): Promise<void> {
    this.reports.clear();
    const idle = (): string[] =>
      SERVICES.filter((name) => !this.reportsOf(name).some(({ role }) => role === 'working'));
    try {
      await waitFor(
        () => {
          this.nats.publish(subjects.rollCall);
          return idle().length === 0;
        },
        { timeoutMs: PATIENCE_MILLIS },
      );
    } catch {
      const said = (name: string): string[] =>
        this.reportsOf(name).map(({ problem, role }) => problem ?? role);
      const why = idle().map((name) => `${name} (${said(name).join('; ') || 'silent'})`);
      throw new Error(`not back at work in ${PATIENCE_MILLIS / 1000} s: ${why.join(', ')}`);
    }
  }

  /** The process that took the service's lease last. It may yet be waiting, for a lock that a frozen replica holds. */
  holderOf(service: string): number | undefined {
    const [latest] = this.reportsOf(service)
      .filter(({ role }) => role === 'working' || role === 'waiting')
      .sort((a, b) => b.term - a.term);
    return latest && Number(latest.instance.split(':')[1]);
  }

  async untilTakenFrom(service: string, pid: number | undefined): Promise<void> {
    await waitFor(() => (this.holderOf(service) ?? pid) !== pid, {
      timeoutMs: PATIENCE_MILLIS,
      what: `a second ${service} to take over`,
    });
  }

  /** Until no destination lacks more than `slack` of the messages that are due. */
  async untilDelivered(due: ReadonlyMap<string, number>, slack = 0): Promise<void> {
    let least = Infinity;
    let movedAt = Date.now();
    for (;;) {
      // nats-server or api may still be starting.
      const missing = await this.missingOf(due).catch(() => undefined);
      if (missing && Math.max(...missing) <= slack) return;
      const total = missing?.reduce((sum, each) => sum + each, 0) ?? least;
      if (total < least) [least, movedAt] = [total, Date.now()];
      if (Date.now() - movedAt > PATIENCE_MILLIS) {
        throw new Error(`${least} deliveries are overdue, and none has come in ${PATIENCE_MILLIS / 1000} s`);
      }
      await pause(100);
    }
  }

  private reportsOf(name: string): ServiceReport[] {
    return [...this.reports.values()].filter(({ service }) => service === name);
  }

  private async missingOf(due: ReadonlyMap<string, number>): Promise<number[]> {
    const { streams } = await jetstreamManager(this.nats, { checkAPI: false, timeout: 1000 });
    await this.poller.poll();
    const heldBy = async (name: string): Promise<number> =>
      name === API ? this.poller.seen.length : (await streams.info(streamOf(name))).state.messages;
    return Promise.all([...due].map(async ([name, count]) => Math.max(0, count - (await heldBy(name)))));
  }
}
