import { Controller, Inject } from '@nestjs/common';
import { EventPattern, Payload } from '@nestjs/microservices';
import type { StoredEvent } from '@kulkutie/event-log';
import { Dispatcher } from './dispatcher';

@Controller()
export class RoutingController {
  constructor(@Inject(Dispatcher) private readonly dispatcher: Dispatcher) {}

  @EventPattern<string>('>')
  async onEvents(@Payload() events: StoredEvent[]): Promise<void> {
    await this.dispatcher.dispatch(events);
  }
}
