import type { JetStreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import type { ServiceName } from '@kulkutie/contracts';
import { type EventLog, openEventLog } from '@kulkutie/event-log';
import { logUrlOf, type Settings } from '@kulkutie/settings';
import { Health } from './health';
import type { Logger } from './logger';
import type { Service } from './service';

/** Inject the providers of `service.ts` instead. */
export class ServiceContext extends Health implements Service {
  readonly health: Health = this;
  private opening: Promise<EventLog> | undefined;

  constructor(
    name: ServiceName,
    readonly settings: Settings,
    logger: Logger,
    nats: NatsConnection,
    readonly jsm: JetStreamManager,
  ) {
    super(name, logger, nats);
  }

  /** Opens the event log at first use. After a failure, the next call tries again. */
  log(): Promise<EventLog> {
    this.opening ??= openEventLog(logUrlOf(this.settings), {
      onDamage: ({ message }) => this.setProblem('log-damaged', `${message}; run \`kulkutie salvage\``),
    }).catch((error: unknown) => {
      this.opening = undefined;
      throw error;
    });
    return this.opening;
  }

  async close(): Promise<void> {
    this.setRole('stopped');
    await this.nats.flush();
    await this.nats.close();
    await (await this.opening)?.close();
  }
}
