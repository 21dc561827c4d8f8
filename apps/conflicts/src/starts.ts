import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { LIVE_MILLIS } from '@kulkutie/conflicts';
import type { EventLog } from '@kulkutie/event-log';
import { alertsAtStart, standingAt } from '@kulkutie/read-models';
import { EVENT_LOG, pause, Term } from '@kulkutie/runtime';
import { logAlerts } from './alert-log';
import { Facts } from './facts';

const ROUND_MILLIS = 1000;

/** A restriction that came with notice starts with no event, so the clock must tell when to judge its impact. */
@Injectable()
export class Starts implements OnModuleInit {
  /** The event IDs of those that have been judged, while their routes may be live. */
  private judged = new Set<string>();

  constructor(
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(Facts) private readonly facts: Facts,
    @Inject(Term) private readonly term: Term,
  ) {}

  onModuleInit(): void {
    this.run().catch((error: unknown) => this.term.end(error));
  }

  private async run(): Promise<void> {
    for (const { signal } = this.term; !signal.aborted; await pause(ROUND_MILLIS, signal))
      // A route that was set just before the start has by then reached the log.
      await this.judge(Date.now() - ROUND_MILLIS);
  }

  async judge(now: number): Promise<void> {
    const started = (await this.facts.use(undefined, (view) => standingAt(view, now))).filter(
      ({ validity: { from }, receivedAt, notification, stations }) =>
        stations.size > 0 &&
        from <= now &&
        from > Math.max(now - LIVE_MILLIS, receivedAt, Date.parse(notification.modified)),
    );
    const due = started.filter(({ eventId }) => !this.judged.has(eventId));
    if (due.length > 0) {
      const view = await this.facts.withRoutes();
      await logAlerts(
        this.log,
        due.map((one) => [one.eventId, alertsAtStart(view, one)]),
      );
    }
    this.judged = new Set(started.map(({ eventId }) => eventId));
  }
}
