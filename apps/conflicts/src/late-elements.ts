import type { NatsConnection } from '@nats-io/transport-node';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { NotQueuedError, Sender } from '@kulkutie/client';
import type { EventLog } from '@kulkutie/event-log';
import { keys, PLACING_SENDER } from '@kulkutie/kinds';
import { alertsWhenPlaced, type EventRow, placedSinceLogged, standingAt } from '@kulkutie/read-models';
import { EVENT_LOG, NATS, pause, Term } from '@kulkutie/runtime';
import { logAlerts } from './alert-log';
import { Facts } from './facts';

const ROUND_MILLIS = 1000;

/** Notifications and routes can come before the elements that place them. This makes good what they missed. */
@Injectable()
export class LateElements implements OnModuleInit {
  constructor(
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(Facts) private readonly facts: Facts,
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(Term) private readonly term: Term,
  ) {}

  onModuleInit(): void {
    this.run().catch((error: unknown) => this.term.end(error));
  }

  private async run(): Promise<void> {
    let [seen, done]: (string | undefined)[] = [];
    for (const { signal } = this.term; !signal.aborted; await pause(ROUND_MILLIS, signal)) {
      const last = await this.facts.use(undefined, (view) => view.latest(keys.kind('elements')));
      // A register comes in thousands of parts, so wait for a round without one.
      if (last && last.id === seen && last.id !== done && (await this.place(last))) done = last.id;
      seen = last?.id;
    }
  }

  /** False if it must be tried again, as ingest is away. */
  private async place(element: EventRow): Promise<boolean> {
    const [view, now] = [await this.facts.withRoutes(), Date.now()];
    await logAlerts(this.log, await alertsWhenPlaced(view, await standingAt(view, now), element, now));
    // Only validation may write a notification's stream.
    const sender = new Sender(this.nats, PLACING_SENDER);
    try {
      for (const { kind, notification } of await placedSinceLogged(view, now))
        await sender.publish(kind, notification);
      return true;
    } catch (error) {
      if (error instanceof NotQueuedError) return false;
      throw error;
    }
  }
}
