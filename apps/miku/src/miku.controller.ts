import { Controller, Inject } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { type Input, Judge, JUDGED_KINDS } from '@kulkutie/announcing';
import { type Timetable, typeOfKind } from '@kulkutie/kinds';
import { type Guard, type StoredEvent, unseal } from '@kulkutie/event-log';
import { LOGGER, type Logger } from '@kulkutie/runtime';

@Controller()
export class MikuController {
  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Judge) private readonly judge: Judge,
  ) {}

  @EventPattern<string[]>(JUDGED_KINDS.map(typeOfKind))
  async onInputs(@Payload() events: StoredEvent[], @Ctx() guard: Guard): Promise<void> {
    await this.judge.handle(events.flatMap((event) => guard(event.id, () => this.inputOf(event)) ?? []));
  }

  private inputOf(event: StoredEvent): Input {
    const { id, type, data, meta } = unseal(event);
    this.logger.debug({ id }, 'judging');
    // Version 0.1.0, which logged no `latest`, showed a timetable's moves in silence. An upgrade must not tell of them.
    const isOldNews = type === typeOfKind('timetable') && (data as Timetable).latest === undefined;
    return { id, type, data, isOldNews, time: meta.time, position: event.position, judgedAt: Date.now() };
  }
}
