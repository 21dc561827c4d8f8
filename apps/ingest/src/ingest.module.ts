import { Module } from '@nestjs/common';
import { WorkLoop } from '@kulkutie/runtime';
import { CarryOver } from './carry-over';
import { InputQueues } from './input-queues';
import { ValidationClient } from './validation-client';

@Module({ providers: [ValidationClient, CarryOver, { provide: WorkLoop, useClass: InputQueues }] })
export class IngestModule {}
