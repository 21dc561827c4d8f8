import type { Provider } from '@nestjs/common';
import type { NatsConnection } from '@nats-io/transport-node';
import { type Kind, kindOfType } from '@kulkutie/kinds';
import { ALL } from '@kulkutie/contracts';
import {
  type EventLog,
  type LogCheckpoint,
  LogProcessor,
  type Position,
  type StoredEvent,
} from '@kulkutie/event-log';
import { KvEntry, openBucket } from '@kulkutie/nats';
import { announceProgress, progressSubject } from './progress';
import { resumePosition } from './resume-position';
import { pause } from './retrying';
import { ServiceContext } from './service-context';
import { setAside } from './set-aside';
import { Term } from './term';
import { Feed } from './transport';

/** How long an event waits when NATS does not tell of it. */
const POLL_MILLIS = 1000;

export interface LogFeedOptions {
  /** A message of these kinds at the destination `all` makes the service read the log at once. */
  readonly wakeOn: readonly Kind[];
  /** The types of event that the service appends. They show how far it had come, if its checkpoint is lost. */
  readonly results: readonly string[];
  /** A pause after each read, for a service that can wait for a batch to gather. Input is paced to any other. */
  readonly gatherMillis?: number;
}

/** Dispatches the log's events by type, with a `Guard` as the context. Imported ones are history, and are left out. */
export function logFeed(options: LogFeedOptions): Provider {
  const useFactory = (context: ServiceContext, term: Term): Feed => ({
    async run(dispatch) {
      const { jsm, nats, settings, name, tally } = context;
      const log = await term.track(context.log());
      const entry = new KvEntry<LogCheckpoint>(await openBucket(jsm, settings, 'checkpoints'), name);
      const start = await resumePosition(context, term, log, await entry.get(), options.results);
      const processor = new LogProcessor(log, {
        checkpoint: { load: () => start, save: (checkpoint) => entry.set(checkpoint) },
        source: (after, signal) => readWhenTold(nats, log, options, after, signal),
        setAside: (id, error) => setAside(context, id, error),
        async handle(events, guard) {
          const news = events.filter(({ imported }) => !imported);
          await dispatch(news, ({ type }) => type, guard);
          tally.handled += news.filter(({ type }) => kindOfType(type)).length;
          if (!options.gatherMillis) announceProgress(context, { position: events.at(-1)?.position });
        },
      });
      term.watchLag(() => processor.lag());
      term.working();
      await processor.run(term.signal);
    },
  });
  return { provide: Feed, inject: [ServiceContext, Term], useFactory };
}

/** NATS says when to read, and the log says what has happened, so a lost message costs time and nothing else. */
async function* readWhenTold(
  nats: NatsConnection,
  log: EventLog,
  { wakeOn, gatherMillis }: LogFeedOptions,
  after: Position | undefined,
  signal: AbortSignal,
): AsyncGenerator<StoredEvent[]> {
  let wake: (() => void) | undefined;
  const callback = (): void => wake?.();
  const subscriptions = wakeOn.map((kind) => nats.subscribe(`kulkutie.out.${ALL}.${kind}.>`, { callback }));
  // Input waits for this service to pass events of every kind.
  if (!gatherMillis) subscriptions.push(nats.subscribe(progressSubject('routing'), { callback }));
  const poll = setInterval(callback, POLL_MILLIS);
  signal.addEventListener('abort', callback);
  try {
    while (!signal.aborted) {
      const told = new Promise<void>((resolve) => (wake = resolve));
      for await (const events of log.readAll(after)) {
        yield events;
        if (signal.aborted) return;
        after = events.at(-1)?.position;
      }
      if (gatherMillis) await pause(gatherMillis, signal);
      await told;
    }
  } finally {
    clearInterval(poll);
    signal.removeEventListener('abort', callback);
    for (const subscription of subscriptions) subscription.unsubscribe();
  }
}
