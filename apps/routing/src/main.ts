import { Module } from '@nestjs/common';
import { Feed, runWorker, ServiceContext, Term } from '@kulkutie/runtime';
import { Dispatcher } from './dispatcher';
import { logFeed } from './log-feed';
import { RoutingController } from './routing.controller';

@Module({
  controllers: [RoutingController],
  providers: [
    { provide: Dispatcher, inject: [ServiceContext], useFactory: Dispatcher.open },
    { provide: Feed, inject: [ServiceContext, Term, Dispatcher], useFactory: logFeed },
  ],
})
class RoutingModule {}

await runWorker('routing', RoutingModule);
