import { Module } from '@nestjs/common';
import { Impacts } from '@kulkutie/alerting';
import type { EventLog } from '@kulkutie/event-log';
import { typeOfKind } from '@kulkutie/kinds';
import { EVENT_LOG, eventLogProvider, logFeed } from '@kulkutie/runtime';
import { ConflictsController } from './conflicts.controller';

@Module({
  controllers: [ConflictsController],
  providers: [
    eventLogProvider,
    { provide: Impacts, inject: [EVENT_LOG], useFactory: (log: EventLog) => new Impacts(log) },
    // Alerts are advice, and can wait for a batch to gather. That leaves the CPU to track changes.
    logFeed({
      wakeOn: ['routeset', 'trackwork', 'restriction', 'elements'],
      results: [typeOfKind('conflict'), typeOfKind('impact')],
      gatherMillis: 50,
    }),
  ],
})
export class ConflictsModule {}
