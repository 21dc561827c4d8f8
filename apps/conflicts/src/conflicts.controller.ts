import { Controller, Inject } from '@nestjs/common';
import { EventPattern, Payload } from '@nestjs/microservices';
import { FactProjection, Impacts, raiseAlerts, raiseImpacts } from '@kulkutie/alerting';
import { typeOfKind } from '@kulkutie/kinds';
import type { EventLog, StoredEvent } from '@kulkutie/event-log';
import { EVENT_LOG, ServiceContext } from '@kulkutie/runtime';
import { catchUp } from './keep-current';

@Controller()
export class ConflictsController {
  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(FactProjection) private readonly facts: FactProjection,
    @Inject(Impacts) private readonly impacts: Impacts,
  ) {}

  @EventPattern<string>(typeOfKind('routeset'))
  async onRouteSets(@Payload() routes: StoredEvent[]): Promise<void> {
    await raiseAlerts(this.log, this.facts, routes);
  }

  @EventPattern<string[]>([typeOfKind('trackwork'), typeOfKind('restriction')])
  async onNotifications(@Payload() notifications: StoredEvent[]): Promise<void> {
    await raiseImpacts(this.log, this.facts, this.impacts, notifications);
  }

  /** The note that there is no register goes at once. */
  @EventPattern<string>(typeOfKind('elements'))
  async onElements(): Promise<void> {
    if (this.context.tally.notes.length === 0) return;
    await catchUp(this.facts, this.context);
    this.context.report();
  }
}
