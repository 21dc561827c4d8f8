import { Module } from '@nestjs/common';
import { eventLogProvider, Feed } from '@kulkutie/runtime';
import { DeliveryRecorder } from './delivery-recorder';
import { Dispatcher } from './dispatcher';
import { NatsClock } from './nats-clock';
import { RoutingController } from './routing.controller';
import { RoutingFeed } from './routing.feed';
import { RulesHistory } from './rules-history';

@Module({
  controllers: [RoutingController],
  providers: [
    eventLogProvider,
    NatsClock,
    RulesHistory,
    DeliveryRecorder,
    Dispatcher,
    { provide: Feed, useClass: RoutingFeed },
  ],
})
export class RoutingModule {}
