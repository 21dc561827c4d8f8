import { setTimeout as pause } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { type ServiceReport, SERVICES, subjects } from '@kulkutie/contracts';
import { waitFor } from '@kulkutie/testing';
import { streamOf } from './evidence';

const PATIENCE_MILLIS = 45_000;

/** Watches the platform over a connection that is never cut. */
export class Lookout {
  private readonly reports = new Map<string, ServiceReport>();

  constructor(private readonly nats: NatsConnection) {
    nats.subscribe(subjects.report('*'), {
      callback: (error, message) => {
        const report = error ? undefined : message.json<ServiceReport>();
        if (report) this.reports.set(report.service, report);
      },
    });
  }

  /** Until every service has said anew that it works. */
  async untilWorking(): Promise<void> {
    this.reports.clear();
    const idle = (): string[] => SERVICES.filter((name) => this.reports.get(name)?.role !== 'working');
    try {
      await waitFor(
        () => {
          this.nats.publish(subjects.rollCall);
          return idle().length === 0;
        },
        { timeoutMs: PATIENCE_MILLIS },
      );
    } catch {
      const why = idle().map((name) => `${name} (${this.reports.get(name)?.problem ?? 'silent'})`);
      throw new Error(`not back at work in ${PATIENCE_MILLIS / 1000} s: ${why.join(', ')}`);
    }
  }

  /** Until this process has the service's turn. It may yet be waiting, for a lock that a frozen replica holds. */
  async untilTurnOf(service: string, pid: number | undefined): Promise<void> {
    const hasTurn = (): boolean => {
      const report = this.reports.get(service);
      return report?.instance.includes(`:${pid}:`) === true && ['working', 'waiting'].includes(report.role);
    };
    await waitFor(hasTurn, { timeoutMs: PATIENCE_MILLIS, what: `a second ${service} to take over` });
  }

  /** Until each destination has as many messages as are due, or nothing has moved for a long time. */
  async untilDelivered(due: ReadonlyMap<string, number>): Promise<void> {
    const { streams } = await jetstreamManager(this.nats);
    let last = { missing: Infinity, at: 0 };
    while (last.missing > 0) {
      let missing = 0;
      for (const [name, count] of due) {
        missing += Math.max(0, count - (await streams.info(streamOf(name))).state.messages);
      }
      if (missing !== last.missing) last = { missing, at: Date.now() };
      else if (Date.now() - last.at > PATIENCE_MILLIS) return;
      await pause(100);
    }
  }
}
