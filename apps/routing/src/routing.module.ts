import { Module } from '@nestjs/common';
import { eventLogProvider, WorkLoop } from '@kulkutie/runtime';
import { AccessChanges } from './access-changes';
import { Acknowledgements } from './acknowledgements';
import { DeliveryRecorder } from './delivery-recorder';
import { Dispatcher } from './dispatcher';
import { RoutingController } from './routing.controller';
import { RoutingLoop } from './routing.loop';
import { RuleChanges } from './rule-changes';
import { RulesHistory } from './rules-history';

@Module({
  controllers: [RoutingController],
  providers: [
    eventLogProvider,
    AccessChanges,
    Acknowledgements,
    RuleChanges,
    RulesHistory,
    DeliveryRecorder,
    Dispatcher,
    { provide: WorkLoop, useClass: RoutingLoop },
  ],
})
export class RoutingModule {}
