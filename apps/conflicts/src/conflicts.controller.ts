import { Controller, Inject } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import {
  type Append,
  type EventLog,
  type Guard,
  seal,
  type StoredEvent,
  type StreamHead,
} from '@kulkutie/event-log';
import { typeOfKind } from '@kulkutie/kinds';
import { type Alert, alertsOf } from '@kulkutie/read-models';
import { EVENT_LOG } from '@kulkutie/runtime';
import { Facts } from './facts';

export const CAUSES = [typeOfKind('routeset'), typeOfKind('trackwork'), typeOfKind('restriction')];

@Controller()
export class ConflictsController {
  constructor(
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(Facts) private readonly facts: Facts,
  ) {}

  @EventPattern<string[]>(CAUSES)
  async onCauses(@Payload() causes: StoredEvent[], @Ctx() guard: Guard): Promise<void> {
    const found = await this.facts.use(causes.at(-1)?.position, (view) =>
      causes.map((cause) => [cause.id, guard(cause.id, () => alertsOf(view, cause)) ?? []] as const),
    );
    const appends = await Promise.all(
      found.flatMap(([causedBy, alerts]) => (alerts.length > 0 ? [this.missing(causedBy, alerts)] : [])),
    );
    if (appends.some((some) => some.length > 0)) await this.log.append(appends.flat());
  }

  /** A cause can be seen again after a crash, when some or all of its alerts are in the log already. */
  private async missing(causedBy: string, alerts: readonly Alert[]): Promise<Append[]> {
    const stream = `conflicts-${causedBy}`;
    const logged = await this.log.read(stream);
    const loggedIds = new Set(logged.map(({ id }) => id));
    const meta = { time: new Date().toISOString(), causedBy };
    let head: StreamHead = logged.at(-1);
    return alerts.flatMap(({ id, kind, data }) => {
      if (loggedIds.has(id)) return [];
      const event = (head = seal(stream, head, { id, type: typeOfKind(kind), data, meta }));
      return [{ events: [event], lane: 'conflicts' }];
    });
  }
}
