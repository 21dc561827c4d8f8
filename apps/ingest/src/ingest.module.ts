import { Module } from '@nestjs/common';
import { Feed } from '@kulkutie/runtime';
import { FairFeed } from './fair-feed';
import { InFlight } from './in-flight';
import { IngestController } from './ingest.controller';

@Module({ controllers: [IngestController], providers: [InFlight, { provide: Feed, useClass: FairFeed }] })
export class IngestModule {}
