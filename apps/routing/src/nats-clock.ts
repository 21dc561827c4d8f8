import { Inject, Injectable } from '@nestjs/common';
import { buckets } from '@kulkutie/contracts';
import { ServiceContext } from '@kulkutie/runtime';

/** An event's time is NATS's, so its age must be too: this machine's clock may be days off. */
@Injectable()
export class NatsClock {
  private offset = 0;

  constructor(@Inject(ServiceContext) private readonly context: ServiceContext) {}

  now(): number {
    return performance.now() + this.offset;
  }

  /** nats-server 2.9 does not tell the time, but it has stamped our lease within the last seconds. */
  async sync(): Promise<void> {
    const { state } = await this.context.jsm.streams.info(`KV_${buckets.leases}`);
    this.offset = Date.parse(state.last_ts) - performance.now();
  }
}
