import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { ALL, type CloudEvent } from '@kulkutie/contracts';
import { type Input, Judge } from '@kulkutie/judging';
import { type Delivery, POSITION_HEADER } from '@kulkutie/messaging';
import { type Logger, setAside, type Shift } from '@kulkutie/service';

const WANTED = ['routeset', 'timetable'].map((kind) => `kulkutie.out.${ALL}.${kind}.`);
const decoder = new TextDecoder();

export async function openJudge({ context }: Shift): Promise<Judge> {
  const log = await context.log();
  return new Judge({ source: log, journal: log, setAside: (id, error) => setAside(context, id, error) });
}

@Controller()
export class MikuController {
  @EventPattern(`kulkutie.out.${ALL}.>`)
  async onEvents(@Payload() deliveries: Delivery[], @Ctx() shift: Shift): Promise<void> {
    const judge = await shift.state(openJudge);
    const wanted = deliveries.filter(({ subject }) => WANTED.some((prefix) => subject.startsWith(prefix)));
    await judge.handle(wanted.flatMap((delivery) => inputOf(delivery, shift.context.logger) ?? []));
  }
}

/** Only routing publishes here. A stray message is in no log, and must not block the ones behind it. */
function inputOf({ data, headers, sequence }: Delivery, logger: Logger): Input | undefined {
  try {
    const position = headers?.get(POSITION_HEADER);
    const event = JSON.parse(decoder.decode(data)) as CloudEvent;
    if (position && event.id && event.time) {
      logger.debug({ id: event.id }, 'judging');
      return { id: event.id, type: event.type, time: event.time, position, data: event.data };
    }
  } catch {
    // Reported below.
  }
  logger.error({ sequence }, `passed over a message on kulkutie.out.${ALL}.> that routing did not write`);
  return undefined;
}
