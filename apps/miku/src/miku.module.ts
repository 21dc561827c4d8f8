import { Module } from '@nestjs/common';
import { Judge, JUDGED_KINDS } from '@kulkutie/announcing';
import type { EventLog, SetAsideHandler } from '@kulkutie/event-log';
import { typeOfKind } from '@kulkutie/kinds';
import { EVENT_LOG, eventLogProvider, followLog, SET_ASIDE_HANDLER } from '@kulkutie/runtime';
import { MikuController } from './miku.controller';

@Module({
  controllers: [MikuController],
  providers: [
    eventLogProvider,
    followLog({ types: JUDGED_KINDS.map(typeOfKind) }),
    {
      provide: Judge,
      inject: [EVENT_LOG, SET_ASIDE_HANDLER],
      useFactory: (log: EventLog, setAside: SetAsideHandler) =>
        new Judge({
          source: log,
          journal: log,
          setAside: async (id, error) => void (await setAside(id, error)),
        }),
    },
  ],
})
export class MikuModule {}
