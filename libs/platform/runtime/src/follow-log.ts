import type { JetStreamManager } from '@nats-io/jetstream';
import { Inject, Injectable, type Provider } from '@nestjs/common';
import { kindOfType } from '@kulkutie/kinds';
import {
  type EventLog,
  isInLog,
  type LogCheckpoint,
  LogProcessor,
  type Position,
  positionBefore,
  type SetAsideHandler,
  type StoredEvent,
  WriteBehind,
} from '@kulkutie/event-log';
import { loadCheckpoint, retentionMillis } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import { loadPosition, savePosition } from './checkpoints';
import { Health } from './health';
import { pause } from './retrying';
import { EVENT_LOG, JSM, SET_ASIDE_HANDLER, SETTINGS } from './service';
import { Term } from './term';
import { type Dispatch, WorkLoop } from './transport';

/** What a crash can make a service do again. That is harmless, so a checkpoint is seldom worth a commit. */
const UNSAVED = { millis: 60_000, events: 2000 };

export interface FollowOptions {
  /** The only types that the service handles. The others are not even unpacked. */
  readonly types?: readonly string[];
  /** For a service that can wait: it lets a batch gather for this long, unless it is behind. */
  readonly gatherMillis?: number;
}

/** Dispatches the log's events by type, with a `Guard` as the context. Imported ones are history, and are left out. */
export function followLog({ types, gatherMillis }: FollowOptions = {}): Provider {
  @Injectable()
  class LogLoop implements WorkLoop {
    constructor(
      @Inject(SETTINGS) private readonly settings: Settings,
      @Inject(JSM) private readonly jsm: JetStreamManager,
      @Inject(Health) private readonly health: Health,
      @Inject(Term) private readonly term: Term,
      @Inject(EVENT_LOG) private readonly log: EventLog,
      @Inject(SET_ASIDE_HANDLER) private readonly setAside: SetAsideHandler,
    ) {}

    async run(dispatch: Dispatch): Promise<void> {
      const { health, term, log, setAside } = this;
      term.position = await term.track(this.start());
      let [last, unsaved]: [StoredEvent | undefined, number] = [undefined, 0];
      const saves = new WriteBehind(UNSAVED.millis, async () => {
        unsaved = 0;
        if (last && term.failure === undefined) await term.track(savePosition(log, health.name, last));
      });
      const processor = new LogProcessor(log, {
        checkpoint: { load: () => term.position },
        setAside,
        reading: { types },
        async handle(events, guard) {
          const news = events.filter(({ imported, type }) => !imported && (types?.includes(type) ?? true));
          await dispatch(news, ({ type }) => type, guard);
          last = events.at(-1) as StoredEvent;
          term.position = last.position;
          // Records do not count, or two services' checkpoints would answer each other for ever.
          const count = news.filter(({ type }) => kindOfType(type)).length;
          health.tally.handled += count;
          if (count > 0) saves.schedule();
          if ((unsaved += count) >= UNSAVED.events) await saves.flush();
          if (gatherMillis)
            await pause(Math.min(last.recordedAt - Date.now(), 0) + gatherMillis, term.signal);
        },
      });
      term.watchLag(() => processor.lag());
      term.working();
      await processor
        .run(AbortSignal.any([term.signal, saves.failed]))
        .catch((error: unknown) => term.end(error));
      await saves.flush();
    }

    private async start(): Promise<Position | undefined> {
      const { log, jsm, health, settings } = this;
      const position = await loadPosition(log, health.name);
      if (position) return position;
      // Version 0.2.0 kept it in NATS.
      const inNats = await loadCheckpoint<LogCheckpoint>(jsm, health.name);
      if (inNats && (await isInLog(log, inNats))) return inNats.position;
      // Results that are there are found by their IDs, and nothing older would be delivered any more.
      return positionBefore(log, Date.now() - retentionMillis(settings));
    }
  }
  return { provide: WorkLoop, useClass: LogLoop };
}
