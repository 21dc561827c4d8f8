import { Module } from '@nestjs/common';
import { Feed } from '@kulkutie/runtime';
import { ConnectorFeed } from './connector.feed';

@Module({ providers: [{ provide: Feed, useClass: ConnectorFeed }] })
export class ConnectorModule {}
