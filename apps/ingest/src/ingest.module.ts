import { Module } from '@nestjs/common';
import { streamPlans } from '@kulkutie/nats';
import { queueFeed } from '@kulkutie/runtime';
import { IngestController } from './ingest.controller';

@Module({ controllers: [IngestController], providers: [queueFeed(streamPlans.in)] })
export class IngestModule {}
