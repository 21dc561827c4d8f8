import { Module } from '@nestjs/common';
import { Feed } from '@kulkutie/runtime';
import { Bridges } from './bridges';
import { CallState } from './call-state';

@Module({ providers: [CallState, { provide: Feed, useClass: Bridges }] })
export class BridgeModule {}
