import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { type ClientProxy, ClientProxyFactory, Transport } from '@nestjs/microservices';
import { firstValueFrom, fromEvent, retry, takeUntil, timeout } from 'rxjs';
import { type PauseRequest, type Pauses, subjects } from '@kulkutie/contracts';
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
  private readonly client: ClientProxy;

  constructor(@Inject(SETTINGS) settings: Settings) {
    const options = { ...lastingOptionsOf(settings, 'ingest'), serializer };
    this.client = ClientProxyFactory.create({ transport: Transport.NATS, options });
  }

  isPaused(sender: string): boolean {
    return this.pauses.some((pause) => pause.sender === sender);
  }

  /** True once the verdicts are in the log, and false if the sender is paused. */
  async judge(sender: string, items: readonly string[], signal: AbortSignal): Promise<boolean> {
    const pauses = await this.ask(subjects.validate, `[${items.join(',')}]`, signal);
    return !pauses.some((pause) => pause.sender === sender);
  }

  async readPauses(signal: AbortSignal): Promise<void> {
    await this.ask(subjects.validate, '[]', signal);
  }

  async pause(request: PauseRequest, signal: AbortSignal): Promise<void> {
    await this.ask(subjects.pause, JSON.stringify(request), signal);
  }

  async onModuleDestroy(): Promise<void> {
    await this.client.close();
  }

  private async ask(pattern: string, json: string, signal: AbortSignal): Promise<Pauses> {
    signal.throwIfAborted();
    const answers = this.client
      .send<Pauses>(pattern, json)
      .pipe(timeout(TIMEOUT_MILLIS), retry({ delay: RETRY_MILLIS }), takeUntil(fromEvent(signal, 'abort')));
    return (this.pauses = await firstValueFrom(answers));
  }
}
