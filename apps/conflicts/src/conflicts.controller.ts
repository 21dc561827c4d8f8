import { Controller, Inject } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { CAUSE_KINDS } from '@kulkutie/conflicts';
import type { EventLog, Guard, StoredEvent } from '@kulkutie/event-log';
import { typeOfKind } from '@kulkutie/kinds';
import { alertsOf } from '@kulkutie/read-models';
import { EVENT_LOG } from '@kulkutie/runtime';
import { logAlerts } from './alert-log';
import { Facts } from './facts';

export const CAUSES = CAUSE_KINDS.map(typeOfKind);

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
    await logAlerts(this.log, found);
  }
}
