import { Module } from '@nestjs/common';
import { WorkLoop } from '@kulkutie/runtime';
import { Bridges } from './bridges';
import { CallState } from './call-state';

@Module({ providers: [CallState, { provide: WorkLoop, useClass: Bridges }] })
export class BridgeModule {}
