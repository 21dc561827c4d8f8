import { Module } from '@nestjs/common';
import { eventLogProvider, logFeed } from '@kulkutie/runtime';
import { CAUSES, ConflictsController } from './conflicts.controller';
import { Facts } from './facts';

@Module({
  controllers: [ConflictsController],
  providers: [
    eventLogProvider,
    Facts,
    // Alerts are advice, and can wait for a batch to gather. That leaves the CPU to track changes.
    logFeed({ types: CAUSES, gatherMillis: 50 }),
  ],
})
export class ConflictsModule {}
