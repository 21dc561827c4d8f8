import { Controller, Inject } from '@nestjs/common';
import { EventPattern, Payload } from '@nestjs/microservices';
import type { ReceivedItem } from '@kulkutie/decoder';
import { decodeGroup, type StreamMessage } from '@kulkutie/nats';
import { announceProgress, ServiceContext } from '@kulkutie/runtime';
import { Validator } from '@kulkutie/validator';
import { tellSenders } from './tell-senders';

/** Bounds one append, and so the time that others wait for the log. */
const ITEMS_PER_APPEND = 500;
/** Less than this holds up no later service, so the log is not asked where it ends. */
const FEW_BYTES = 4 * 1024;

@Controller()
export class ValidationController {
  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(Validator) private readonly validator: Validator,
  ) {}

  @EventPattern<string>('kulkutie.decoded.>')
  async onItems(@Payload() groups: StreamMessage[]): Promise<void> {
    let bytes = 0;
    for (const items of slicesOf(groups, this.context)) {
      tellSenders(this.context, await this.validator.validate(items));
      this.context.tally.handled += items.length;
      for (const item of items) bytes += item.bytes.content.length;
    }
    const end = bytes > FEW_BYTES ? await (await this.context.log()).last() : undefined;
    announceProgress(this.context, { sequence: groups.at(-1)?.sequence, position: end?.position });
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
    const items = JSON.parse(decodeGroup(data)) as ReceivedItem[];
    if (items.every((item) => item.receipt.at > 0 && item.bytes.encoding)) return items;
  } catch {
    // Reported below.
  }
  context.logger.error({ sequence }, 'passed over a message on kulkutie.decoded.> that ingest did not write');
  return [];
}
