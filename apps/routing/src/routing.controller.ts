import { Controller, Inject } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import type { Guard, StoredEvent } from '@kulkutie/event-log';
import { Dispatcher } from './dispatcher';

@Controller()
export class RoutingController {
  constructor(@Inject(Dispatcher) private readonly dispatcher: Dispatcher) {}

  /** Every type, as the delivery records vouch for the order of the whole log. */
  @EventPattern<string>('>')
  onEvents(@Payload() events: StoredEvent[], @Ctx() guard: Guard): void {
    this.dispatcher.dispatch(events, guard);
  }
}
