import { Module } from '@nestjs/common';
import { Judge, JUDGED_KINDS } from '@kulkutie/announcing';
import { JUDGEMENT_TYPES } from '@kulkutie/contracts';
import type { EventLog } from '@kulkutie/event-log';
import { EVENT_LOG, eventLogProvider, logFeed, ServiceContext, setAside } from '@kulkutie/runtime';
import { MikuController } from './miku.controller';

@Module({
  controllers: [MikuController],
  providers: [
    eventLogProvider,
    logFeed({ wakeOn: JUDGED_KINDS, results: JUDGEMENT_TYPES }),
    {
      provide: Judge,
      inject: [ServiceContext, EVENT_LOG],
      useFactory: (context: ServiceContext, log: EventLog) =>
        new Judge({ source: log, journal: log, setAside: (id, error) => setAside(context, id, error) }),
    },
  ],
})
export class MikuModule {}
