import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { type ClientProxy, ClientProxyFactory, Transport } from '@nestjs/microservices';
import { firstValueFrom, fromEvent, retry, takeUntil, timeout } from 'rxjs';
import { type Mapping, type PauseRequest, type Pauses, subjects } from '@kulkutie/contracts';
import type { ValidationAnswer } from '@kulkutie/decoder';
import { lastingOptionsOf } from '@kulkutie/nats';
import { SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';

const TIMEOUT_MILLIS = 3000;
const RETRY_MILLIS = 100;

/** Items come as JSON text, as they had to be measured. */
const serializer = {
  serialize: ({ pattern, id, data }: { pattern: string; id: string; data: string }) => ({
    data: `{"pattern":"${pattern}","id":"${id}","data":${data}}`,
  }),
};

/** Asks validation until it answers. That is safe, as an item that it sees again gets the verdict that it got first. */
@Injectable()
export class ValidationClient implements OnModuleDestroy {
  /** As of validation's last answer. */
  pauses: Pauses = [];
  private readonly mappings = new Map<string, readonly Mapping[]>();
  private readonly client: ClientProxy;

  constructor(@Inject(SETTINGS) settings: Settings) {
    const options = { ...lastingOptionsOf(settings, 'ingest'), serializer };
    this.client = ClientProxyFactory.create({ transport: Transport.NATS, options });
  }

  isPaused(sender: string): boolean {
    return this.pauses.some((pause) => pause.sender === sender);
  }

  /** As far as validation has had to tell of them. */
  mappingsOf(sender: string): readonly Mapping[] {
    return this.mappings.get(sender) ?? [];
  }

  /** True once the verdicts are in the log, and false if the sender is paused or its mappings have changed. */
  async judge(sender: string, items: readonly string[], signal: AbortSignal): Promise<boolean> {
    const { pauses, mappings } = await this.ask<ValidationAnswer>(
      subjects.validate,
      `[${items.join(',')}]`,
      signal,
    );
    this.pauses = pauses;
    if (mappings) this.mappings.set(sender, mappings);
    return !mappings && !this.isPaused(sender);
  }

  async readPauses(signal: AbortSignal): Promise<void> {
    await this.judge('', [], signal);
  }

  async pause(request: PauseRequest, signal: AbortSignal): Promise<void> {
    this.pauses = await this.ask<Pauses>(subjects.pause, JSON.stringify(request), signal);
  }

  async onModuleDestroy(): Promise<void> {
    await this.client.close();
  }

  private async ask<Answer>(pattern: string, json: string, signal: AbortSignal): Promise<Answer> {
    signal.throwIfAborted();
    const answers = this.client
      .send<Answer>(pattern, json)
      .pipe(timeout(TIMEOUT_MILLIS), retry({ delay: RETRY_MILLIS }), takeUntil(fromEvent(signal, 'abort')));
    return firstValueFrom(answers);
  }
}
