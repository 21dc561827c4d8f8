import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { type Edition, type FeedName, FEEDS, FeedScope } from '@kulkutie/feeds';
import type { RunsListener } from '@kulkutie/read-models';
import { Health, SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { RunChanges } from '../live/run-changes';
import { Records } from '../reads/records';

const ROUND_MS = 1000;
const KEPT_MS = 60 * 60_000;
const KEPT_DATES = 3;

interface Kept {
  readonly scope: FeedScope;
  /** The feeds that are kept ready. */
  readonly wanted: Set<FeedName>;
  askedAt: number;
}

/** Keeps the feeds that planners ask for ready, so that an answer costs little however much has changed. */
@Injectable()
export class Feeds implements OnModuleInit, OnModuleDestroy {
  private present?: Kept;
  private readonly dated = new LRUCache<string, Kept>({ max: KEPT_DATES });
  private timer?: NodeJS.Timeout;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(Health) private readonly health: Health,
    @Inject(Records) private readonly records: Records,
    @Inject(RunChanges) private readonly changes: RunChanges,
  ) {}

  onModuleInit(): void {
    if (this.settings.public) {
      this.present = {
        scope: new FeedScope(),
        wanted: new Set(Object.keys(FEEDS) as FeedName[]),
        askedAt: 0,
      };
    }
    this.timer = setTimeout(() => {
      // A request meets the same error, and tells of it.
      void this.round()
        .catch((error: unknown) => this.records.recoverFrom(error))
        .then(() => this.timer?.refresh());
    }, ROUND_MS);
  }

  onModuleDestroy(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  async edition(name: FeedName, date?: string): Promise<Edition> {
    const known = date === undefined ? this.present : this.dated.get(date);
    const kept = known ?? { scope: new FeedScope(date), wanted: new Set(), askedAt: 0 };
    if (date === undefined) this.present = kept;
    else this.dated.set(date, kept);
    kept.wanted.add(name);
    kept.askedAt = Date.now();
    await this.changes.listen(this.onChange);
    const edition = await kept.scope.edition(name, await this.records.view({}));
    // A question about some other day must not turn health red.
    if (date === undefined && (edition.omission || name === 'gtfs'))
      this.health.setProblem('feeds', edition.omission);
    return edition;
  }

  private get all(): Kept[] {
    return [...(this.present ? [this.present] : []), ...this.dated.values()];
  }

  private readonly onChange: RunsListener = (runs) => this.all.forEach(({ scope }) => scope.invalidate(runs));

  private async round(): Promise<void> {
    const isIdle = ({ askedAt }: Kept): boolean => Date.now() - askedAt > KEPT_MS;
    for (const [date, kept] of [...this.dated]) if (isIdle(kept)) this.dated.delete(date);
    if (this.present && isIdle(this.present)) {
      this.health.setProblem('feeds');
      if (!this.settings.public) this.present = undefined;
    }
    if (this.all.length === 0) return this.changes.leave(this.onChange);
    await this.changes.listen(this.onChange);
    const view = await this.records.view({});
    for (const { scope, wanted } of this.all) {
      for (const name of wanted)
        await (FEEDS[name].isRealtime ? scope.prepare(name, view) : scope.edition(name, view));
    }
    if (this.present && this.health.hasProblem('feeds')) {
      this.health.setProblem('feeds', (await this.present.scope.edition('gtfs', view)).omission);
    }
  }
}
