import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type CustomTransportStrategy, Server } from '@nestjs/microservices';
import { lastValueFrom } from 'rxjs';
import { messageOf } from '@kulkutie/errors';
import type { ServiceContext } from './service-context';
import { CannotStart, type Feed, Shift } from './shift';
import { Turn } from './turn';

const MAX_PAUSE_MILLIS = 1000;

/** A Nest transport that gives a feed's batches to the service's `@EventPattern` handler, in order and at least once. */
export class ShiftStrategy<Item> extends Server implements CustomTransportStrategy {
  override readonly propagatesEventHandlerErrors = true;
  private readonly turn: Turn;
  private readonly closing = new AbortController();
  private current = new AbortController();
  private running: Promise<void> | undefined;

  constructor(
    private readonly context: ServiceContext,
    private readonly feed: Feed<Item>,
  ) {
    super();
    this.turn = new Turn(context).on('change', () => this.current.abort());
  }

  listen(started: () => void): void {
    this.turn.join();
    this.running = this.workInShifts();
    void this.endShiftOnReconnect();
    started();
  }

  async close(): Promise<void> {
    this.turn.leave();
    this.closing.abort();
    this.current.abort();
    await this.running;
  }

  on(): never {
    throw new Error('this transport has no events; watch the connection that unwrap() gives');
  }

  unwrap<T>(): T {
    return this.context.nats as T;
  }

  private async workInShifts(): Promise<void> {
    let failures = 0;
    while (!this.closing.signal.aborted) {
      this.current = new AbortController();
      const shift = new Shift(this.context, this.current.signal);
      try {
        if (this.turn.mine) await this.feed(shift, (batch) => this.handle(batch, shift));
        else await once(shift.signal, 'abort');
      } catch (error) {
        if (error instanceof CannotStart) {
          this.context.logger.error(error.message);
          process.exit(2);
        }
        if (!shift.signal.aborted) this.context.setRole('waiting', problemOf(error));
        this.context.logger.debug(error);
        this.current.abort();
        failures = Date.now() - shift.startedAt > 5 * MAX_PAUSE_MILLIS ? 0 : failures + 1;
        await sleep(Math.min(20 * 2 ** failures, MAX_PAUSE_MILLIS));
      }
      this.current.abort();
      if (!this.turn.mine) Object.assign(this.context.tally, { lag: 0, lagSeconds: 0 });
    }
  }

  private async handle(batch: Item[], shift: Shift): Promise<void> {
    const [handler] = this.messageHandlers.values();
    if (!handler) throw new Error(`${this.context.name} has no @EventPattern handler`);
    await lastValueFrom(this.transformToObservable(await handler(batch, shift)), { defaultValue: undefined });
    shift.working();
  }

  /** What was on its way when the connection dropped is lost, so there is no use in waiting for it. */
  private async endShiftOnReconnect(): Promise<void> {
    for await (const status of this.context.nats.status())
      if (status.type === 'reconnect') this.current.abort();
  }
}

function problemOf(error: unknown): string {
  const message = messageOf(error);
  if (message === 'timeout') return 'NATS did not answer in time';
  // The client says this whenever no stream answers, as while a cluster elects a leader.
  return message === 'jetstream is not enabled'
    ? 'a JetStream stream does not answer, or JetStream is off'
    : message;
}
