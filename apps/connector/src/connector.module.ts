import { Module } from '@nestjs/common';
import { WorkLoop } from '@kulkutie/runtime';
import { ConnectorLoop } from './connector.loop';

@Module({ providers: [{ provide: WorkLoop, useClass: ConnectorLoop }] })
export class ConnectorModule {}
