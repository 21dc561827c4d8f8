import { Controller, Inject, type OnModuleInit } from '@nestjs/common';
import { EventPattern, Payload } from '@nestjs/microservices';
import { subjects } from '@kulkutie/contracts';
import { ensureStream, idOfReceipt, packArrays, type StreamMessage, streamPlans } from '@kulkutie/nats';
import { ServiceContext } from '@kulkutie/runtime';
import { itemsOf, toJsonThatFits } from '@kulkutie/validator';

/** Items travel in groups, as a publish costs more than decoding does. */
const GROUP_LENGTH = 256 * 1024;

@Controller()
export class IngestController implements OnModuleInit {
  constructor(@Inject(ServiceContext) private readonly context: ServiceContext) {}

  async onModuleInit(): Promise<void> {
    await ensureStream(this.context.jsm, streamPlans.decoded(this.context.settings));
  }

  @EventPattern<string>('kulkutie.in.>')
  async onPayloads(@Payload() payloads: StreamMessage[]): Promise<void> {
    const js = this.context.jsm.jetstream();
    // One at a time, so that a later group is never stored without an earlier one.
    for (const group of packArrays(decode(payloads, this.context), GROUP_LENGTH)) {
      await js.publish(subjects.decoded, Buffer.from(group));
    }
  }
}

function* decode(payloads: StreamMessage[], { logger, tally }: ServiceContext): Generator<string> {
  const debugging = logger.isLevelEnabled('debug');
  for (const payload of payloads) {
    for (const item of itemsOf(payload)) {
      if (debugging) logger.debug({ id: idOfReceipt(item.receipt), sender: item.sender }, 'received');
      tally.handled++;
      yield toJsonThatFits(item);
    }
  }
}
