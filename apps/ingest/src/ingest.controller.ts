import { Controller, Inject, type OnModuleInit } from '@nestjs/common';
import { EventPattern, Payload } from '@nestjs/microservices';
import { subjects } from '@kulkutie/contracts';
import { idOfItem } from '@kulkutie/decoder';
import { encodeGroup, ensureStream, packArrays, streamPlans } from '@kulkutie/nats';
import { ServiceContext } from '@kulkutie/runtime';
import { InFlight } from './in-flight';
import type { Turn } from './scheduler';

/** Items travel in groups, as a publish costs more than decoding does. */
const GROUP_LENGTH = 256 * 1024;
/** Items that have grown more than this from what was received are compressed. */
const MAX_GROWTH = 6;

@Controller()
export class IngestController implements OnModuleInit {
  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(InFlight) private readonly inFlight: InFlight,
  ) {}

  async onModuleInit(): Promise<void> {
    await ensureStream(this.context.jsm, streamPlans.decoded(this.context.settings));
  }

  @EventPattern<string>(subjects.decoded)
  async onRound(@Payload() turns: Turn[]): Promise<void> {
    const { jsm, logger, tally } = this.context;
    const debugging = logger.isLevelEnabled('debug');
    const costs = new Map<string, number>();
    let excess = 0;
    for (const { item, json, cost } of turns) {
      if (debugging) logger.debug({ id: idOfItem(item), sender: item.sender }, 'received');
      costs.set(item.sender, (costs.get(item.sender) ?? 0) + cost);
      if (item.bytes.encoding !== 'deflate-base64')
        excess += json.length - MAX_GROWTH * item.bytes.content.length;
    }
    const js = jsm.jetstream();
    const texts = turns.map(({ json }) => json);
    let sequence = 0;
    // One at a time, so that a later group is never stored without an earlier one.
    for (const group of packArrays(texts, GROUP_LENGTH)) {
      sequence = (await js.publish(subjects.decoded, encodeGroup(group, excess > 0))).seq;
    }
    this.inFlight.add(sequence, costs, performance.now());
    tally.handled += turns.length;
  }
}
