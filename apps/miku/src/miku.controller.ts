import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { Judge } from '@kulkutie/announcing';
import { ALL } from '@kulkutie/contracts';
import type { Delivery } from '@kulkutie/nats';
import { setAside, type Shift } from '@kulkutie/runtime';
import { Inputs } from './inputs';

export async function openDesk({ context }: Shift): Promise<{ inputs: Inputs; judge: Judge }> {
  const log = await context.log();
  return {
    inputs: new Inputs(log, context.logger),
    judge: new Judge({ source: log, journal: log, setAside: (id, error) => setAside(context, id, error) }),
  };
}

@Controller()
export class MikuController {
  @EventPattern<string>(`kulkutie.out.${ALL}.>`)
  async onEvents(@Payload() deliveries: Delivery[], @Ctx() shift: Shift): Promise<void> {
    const { inputs, judge } = await shift.state(openDesk);
    await judge.handle(await inputs.of(deliveries));
    shift.context.tally.handled += deliveries.length;
  }
}
