import { type CustomTransportStrategy, type MessageHandler, Server } from '@nestjs/microservices';
import { LRUCache } from 'lru-cache';
import { lastValueFrom } from 'rxjs';

/**
 * Gives items to the `@EventPattern` handlers that their topics match, in order. A handler's `@Payload()` is an array
 * of consecutive items, and its `@Ctx()` is `context`. An item that no pattern matches is passed over.
 */
export type Dispatch = <Item>(
  items: readonly Item[],
  topicOf: (item: Item) => string,
  context?: unknown,
) => Promise<void>;

/** What a worker does while it holds the lease. Each worker's module provides one. */
export abstract class WorkLoop {
  /** Dispatches batches, at least once, until the term ends. */
  abstract run(dispatch: Dispatch): Promise<void>;
}

/** A pattern is a subject or an event type, with NATS's wildcards: `*` for a token, and `>` for the rest. */
function matches(pattern: string, topic: string): boolean {
  const [wanted, tokens] = [pattern.split('.'), topic.split('.')];
  const fits = wanted.at(-1) === '>' ? tokens.length >= wanted.length : tokens.length === wanted.length;
  return fits && wanted.every((token, index) => token === '*' || token === '>' || token === tokens[index]);
}

/** Nest's own NATS transport is at-most-once and unordered, so workers have this one. */
export class BatchTransport extends Server implements CustomTransportStrategy {
  override readonly propagatesEventHandlerErrors = true;
  private readonly routes = new LRUCache<string, { handler?: MessageHandler }>({
    max: 1000,
    memoMethod: (topic) => ({
      handler: [...this.messageHandlers].find(([pattern]) => matches(pattern, topic))?.[1],
    }),
  });

  readonly dispatch: Dispatch = async (items, topicOf, context) => {
    const runs: { handler: MessageHandler; batch: unknown[] }[] = [];
    for (const item of items) {
      const { handler } = this.routes.memo(topicOf(item));
      if (!handler) continue;
      const run = runs.at(-1);
      // Nest makes a handler for each pattern. Those of one method share their `extras`.
      if (run && run.handler.extras === handler.extras) run.batch.push(item);
      else runs.push({ handler, batch: [item] });
    }
    for (const { handler, batch } of runs) {
      await lastValueFrom(this.transformToObservable(await handler(batch, context)), {
        defaultValue: undefined,
      });
    }
  };

  listen(started: () => void): void {
    started();
  }

  close(): void {
    this.routes.clear();
  }

  on(): never {
    throw new Error('this transport has no events');
  }

  unwrap(): never {
    throw new Error('this transport has no connection of its own; inject NATS');
  }
}
