import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { JetStreamManager } from '@nats-io/jetstream';
import { buckets } from '@kulkutie/contracts';
import { openBucket } from '@kulkutie/nats';
import { ChangedRuns, LiveModels, type RunName, type View } from '@kulkutie/read-models';
import { JSM, OPEN_LOG, type OpenLog, SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';

/** A run that has retained messages at a broker, and their topics. */
export interface RetainedRun extends RunName {
  readonly topics: readonly string[];
}

export interface RetainedRuns {
  all(): Promise<RetainedRun[]>;
  /** A run with no topics is forgotten. */
  save(run: RetainedRun): Promise<void>;
}

/** What MQTT bridges read and remember. Nothing is opened before one asks, so webhooks need no log. */
@Injectable()
export class CallState implements OnApplicationShutdown {
  private models?: LiveModels;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(OPEN_LOG) private readonly log: OpenLog,
  ) {}

  async onApplicationShutdown(): Promise<void> {
    await this.models?.close();
  }

  async view(): Promise<View> {
    const log = await this.log();
    return (this.models ??= new LiveModels(this.settings, log)).view();
  }

  recoverFrom(error: unknown): void {
    this.models?.recoverFrom(error);
  }

  async changesFromNow(): Promise<ChangedRuns> {
    return ChangedRuns.fromNow(await this.log(), () => this.view());
  }

  /** Kept in NATS, so that a message is cleared although the bridge that retained it has been restarted. */
  async retainedBy(bridge: string): Promise<RetainedRuns> {
    const { jsm, settings } = this;
    const bucket = await openBucket(jsm, settings, 'retained');
    return {
      async all() {
        const keys: string[] = [];
        for await (const key of await bucket.keys(`${bridge}.>`)) keys.push(key);
        const entries = await Promise.all(keys.map((key) => bucket.get(key)));
        return entries.flatMap((entry) => entry?.json<RetainedRun>() ?? []);
      },
      async save(run) {
        const key = `${bridge}.${run.departureDate}.${Buffer.from(run.trainNumber).toString('hex')}`;
        if (run.topics.length > 0) await bucket.put(key, JSON.stringify(run));
        // The bucket's own delete would leave a marker for every run there has been.
        else await jsm.streams.purge(`KV_${buckets.retained}`, { filter: `$KV.${buckets.retained}.${key}` });
      },
    };
  }
}
