import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import type { StoredEvent } from '@kulkutie/event-log';
import type { Shift } from '@kulkutie/runtime';
import { Dispatcher } from './dispatcher';

@Controller()
export class RoutingController {
  @EventPattern<string>('event-log')
  async onEvents(@Payload() events: StoredEvent[], @Ctx() shift: Shift): Promise<void> {
    const dispatcher = await shift.state(Dispatcher.open);
    await dispatcher.dispatch(events);
  }
}
