import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { coverageOf, hitsToAcknowledge } from '@kulkutie/read-models';
import { Health } from '@kulkutie/runtime';
import { Records } from './records';

const SHORTEST_PAUSE_MS = 1000;
/** So that counting takes 2% of the time at most, however much there is. */
const PAUSE_PER_WORK = 50;
const LONGEST_PAUSE_MS = 60_000;

/** Keeps the register's coverage in api's report, for the status and the metrics, and the desk's answer ready. */
@Injectable()
export class CoverageWatch implements OnModuleInit, OnModuleDestroy {
  private timer?: NodeJS.Timeout;

  constructor(
    @Inject(Records) private readonly records: Records,
    @Inject(Health) private readonly health: Health,
  ) {}

  onModuleInit(): void {
    this.timer = setTimeout(() => void this.count());
  }

  onModuleDestroy(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private async count(): Promise<void> {
    let took = 0;
    try {
      const view = await this.records.view({});
      const start = Date.now();
      const { notifications, sections } = await coverageOf(view, start);
      this.health.tally.coverage = {
        notifications: { inForce: notifications.inForce, placed: notifications.placed },
        sections: { seen: sections.seen, matched: sections.matched },
      };
      await hitsToAcknowledge(view, start);
      took = Date.now() - start;
    } catch {
      // `Records` tells why the read models are away.
      this.health.tally.coverage = undefined;
    }
    const pause = Math.min(Math.max(SHORTEST_PAUSE_MS, took * PAUSE_PER_WORK), LONGEST_PAUSE_MS);
    if (this.timer) this.timer = setTimeout(() => void this.count(), pause);
  }
}
