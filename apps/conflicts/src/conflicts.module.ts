import { Module } from '@nestjs/common';
import { eventLogProvider, followLog } from '@kulkutie/runtime';
import { CAUSES, ConflictsController } from './conflicts.controller';
import { Facts } from './facts';
import { LateElements } from './late-elements';
import { Starts } from './starts';

@Module({
  controllers: [ConflictsController],
  providers: [
    eventLogProvider,
    Facts,
    Starts,
    LateElements,
    // Alerts are advice, and can wait for a batch to gather. That leaves the CPU to track changes.
    followLog({ types: CAUSES, gatherMillis: 50 }),
  ],
})
export class ConflictsModule {}
