import { Controller, Inject } from '@nestjs/common';
import { EventPattern, Payload } from '@nestjs/microservices';
import type { ReceivedItem, StreamMessage } from '@kulkutie/nats';
import { ServiceContext } from '@kulkutie/runtime';
import { Validator } from '@kulkutie/validator';
import { tellSenders } from './tell-senders';

/** Bounds one append, and so the time that others wait for the log. */
const ITEMS_PER_APPEND = 500;

@Controller()
export class ValidationController {
  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(Validator) private readonly validator: Validator,
  ) {}

  @EventPattern<string>('kulkutie.decoded.>')
  async onItems(@Payload() groups: StreamMessage[]): Promise<void> {
    for (const items of slicesOf(groups, this.context)) {
      tellSenders(this.context, await this.validator.validate(items));
      this.context.tally.handled += items.length;
    }
  }
}

/** A group is parsed only when its turn comes, so that little outlives a garbage collection. */
function* slicesOf(groups: readonly StreamMessage[], context: ServiceContext): Generator<ReceivedItem[]> {
  const items: ReceivedItem[] = [];
  for (const group of groups) {
    for (const item of parseGroup(group, context)) {
      if (items.push(item) === ITEMS_PER_APPEND) yield items.splice(0);
    }
  }
  if (items.length > 0) yield items;
}

/** Only ingest publishes here. A stray message must not block the ones behind it. */
function parseGroup({ data, sequence }: StreamMessage, context: ServiceContext): ReceivedItem[] {
  try {
    const items = JSON.parse(
      Buffer.from(data.buffer, data.byteOffset, data.length).toString(),
    ) as ReceivedItem[];
    if (items.every((item) => item.receipt.at > 0 && item.bytes.encoding)) return items;
  } catch {
    // Reported below.
  }
  context.logger.error({ sequence }, 'passed over a message on kulkutie.decoded.> that ingest did not write');
  return [];
}
