import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { subjects } from '@kulkutie/contracts';
import { type Delivery, idOfReceipt, packArrays } from '@kulkutie/nats';
import type { ServiceContext, Shift } from '@kulkutie/runtime';
import { itemsOf, toJsonThatFits } from './received-items';

/** Items travel in groups, as a publish costs more than decoding does. */
const GROUP_LENGTH = 256 * 1024;

@Controller()
export class IngestController {
  @EventPattern<string>('kulkutie.in.>')
  async onPayloads(@Payload() payloads: Delivery[], @Ctx() { context }: Shift): Promise<void> {
    const js = context.jsm.jetstream();
    // One at a time, so that a later group is never stored without an earlier one.
    for (const group of packArrays(decode(payloads, context), GROUP_LENGTH)) {
      await js.publish(subjects.decoded, Buffer.from(group));
    }
  }
}

function* decode(payloads: Delivery[], { logger, tally }: ServiceContext): Generator<string> {
  const debugging = logger.isLevelEnabled('debug');
  for (const payload of payloads) {
    for (const item of itemsOf(payload)) {
      if (debugging) logger.debug({ id: idOfReceipt(item.receipt), sender: item.sender }, 'received');
      tally.handled++;
      yield toJsonThatFits(item);
    }
  }
}
