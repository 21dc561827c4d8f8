import { Module } from '@nestjs/common';
import { typeOfKind } from '@kulkutie/kinds';
import { eventLogProvider, logFeed } from '@kulkutie/runtime';
import { ConflictsController } from './conflicts.controller';
import { Facts } from './facts';

@Module({
  controllers: [ConflictsController],
  providers: [
    eventLogProvider,
    Facts,
    // Alerts are advice, and can wait for a batch to gather. That leaves the CPU to track changes.
    logFeed({
      wakeOn: ['routeset', 'trackwork', 'restriction', 'elements'],
      results: [typeOfKind('conflict'), typeOfKind('impact')],
      gatherMillis: 50,
    }),
  ],
})
export class ConflictsModule {}
