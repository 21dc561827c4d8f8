import { Module } from '@nestjs/common';
import { typeOfKind } from '@kulkutie/kinds';
import { eventLogProvider, logFeed } from '@kulkutie/runtime';
import { ConflictsController } from './conflicts.controller';

@Module({
  controllers: [ConflictsController],
  providers: [
    eventLogProvider,
    // Alerts are advice, and can wait for a batch to gather. That leaves the CPU to track changes.
    logFeed({ wakeOn: ['routeset', 'elements'], results: [typeOfKind('conflict')], gatherMillis: 50 }),
  ],
})
export class ConflictsModule {}
