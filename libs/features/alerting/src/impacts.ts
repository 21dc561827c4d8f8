import { type FactStore, LIVE_MILLIS, LiveRoutes, reachOf, routeHit } from '@kulkutie/conflicts';
import { eventId } from '@kulkutie/contracts';
import { type EventLog, type Position, positionBefore, type StoredEvent, timeOf } from '@kulkutie/event-log';
import { type Impact, type LoggedNotification, type RouteSet, typeOfKind } from '@kulkutie/kinds';

export const impactId = ({ causedBy, routeSetId }: Impact): string => eventId('impact', causedBy, routeSetId);

/** Finds the live routes that notifications hit. Routes are read only when one comes, so they cost nothing otherwise. */
export class Impacts {
  private routes = new LiveRoutes();
  /** Read from the log, and not yet reached. */
  private ahead: StoredEvent[] = [];
  private read: { readonly position?: Position; readonly time: number } | undefined;

  constructor(private readonly log: EventLog) {}

  /** Reads what a notification needs from the log, and gives the decision to make. Give them in log order. */
  async prepare(facts: FactStore, event: StoredEvent): Promise<() => Impact[]> {
    await this.readRoutes(event.position, timeOf(event));
    return () => this.decide(facts, event);
  }

  /** A route that the version before hit as hard is no news. */
  private decide(facts: FactStore, event: StoredEvent): Impact[] {
    const notification = JSON.parse(event.data) as LoggedNotification;
    const reach = notification.change.latest ? reachOf(facts, notification, event.position) : undefined;
    if (!reach?.stations.size) return [];
    // A longer text sorts after the position, and before the next one.
    const withIt = `${event.position} `;
    return this.routes
      .at(reach.stations, timeOf(event), Date.parse(notification.modified))
      .flatMap((live) => {
        const hit = routeHit(facts, reach, live, withIt);
        const before = hit && routeHit(facts, reach, live, event.position);
        if (!hit || before?.severity === hit.severity || before?.severity === 'CONFLICT') return [];
        return { ...hit, causedBy: event.id, routeSetId: live.id };
      });
  }

  private async readRoutes(until: Position, now: number): Promise<void> {
    if (!this.read || this.read.time < now - LIVE_MILLIS) {
      [this.routes, this.ahead] = [new LiveRoutes(), []];
      this.read = { position: await positionBefore(this.log, now - LIVE_MILLIS), time: now };
    }
    this.read = { ...this.read, time: now };
    if (this.takeRoutes(until)) return;
    for await (const events of this.log.readAll(this.read.position)) {
      this.read = { position: events.at(-1)?.position, time: now };
      this.ahead = events.toReversed();
      if (this.takeRoutes(until)) return;
    }
  }

  /** Whether the position has been reached. */
  private takeRoutes(until: Position): boolean {
    while ((this.ahead.at(-1)?.position ?? until) < until) {
      const event = this.ahead.pop() as StoredEvent;
      if (event.type !== typeOfKind('routeset') || event.imported) continue;
      this.routes.add({ id: event.id, route: JSON.parse(event.data) as RouteSet, receivedAt: timeOf(event) });
    }
    return this.ahead.length > 0;
  }
}
