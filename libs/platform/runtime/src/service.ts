import type { JetStreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import type { Provider } from '@nestjs/common';
import type { ServiceName } from '@kulkutie/contracts';
import { type EventLog, openLogOf, type SetAsideHandler } from '@kulkutie/event-log';
import { type Settings } from '@kulkutie/settings';
import { Health } from './health';
import type { Logger } from './logger';
import { setAside } from './set-aside';

/** Opens the event log at first use. After a failure, the next call tries again. */
export type OpenLog = () => Promise<EventLog>;

/** What a process opens once. Its `main.ts` gets all of it, and a class injects the parts that it needs. */
export interface Service {
  readonly settings: Settings;
  readonly logger: Logger;
  readonly nats: NatsConnection;
  readonly jsm: JetStreamManager;
  readonly health: Health;
  readonly log: OpenLog;
  close(): Promise<void>;
}

export function openService(
  name: ServiceName,
  settings: Settings,
  logger: Logger,
  nats: NatsConnection,
  jsm: JetStreamManager,
): Service {
  const health = new Health(name, logger, nats);
  let opening: Promise<EventLog> | undefined;
  const log: OpenLog = () =>
    (opening ??= openLogOf(settings, {
      onDamage: ({ message }) => health.setProblem('log-damaged', `${message}; run \`kulkutie salvage\``),
    }).catch((error: unknown) => {
      opening = undefined;
      throw error;
    }));
  async function close(): Promise<void> {
    health.setRole('stopped');
    await nats.flush();
    await nats.close();
    await (await opening)?.close();
  }
  return { settings, logger, nats, jsm, health, log, close };
}

export const SETTINGS = Symbol('Settings');
export const LOGGER = Symbol('Logger');
export const NATS = Symbol('NatsConnection');
export const JSM = Symbol('JetStreamManager');
export const OPEN_LOG = Symbol('OpenLog');
export const SET_ASIDE_HANDLER = Symbol('SetAsideHandler');

export function providersOf(service: Service): Provider[] {
  const handler: SetAsideHandler = (id, error) => setAside(service, id, error);
  return [
    { provide: SETTINGS, useValue: service.settings },
    { provide: LOGGER, useValue: service.logger },
    { provide: NATS, useValue: service.nats },
    { provide: JSM, useValue: service.jsm },
    { provide: Health, useValue: service.health },
    { provide: OPEN_LOG, useValue: service.log },
    { provide: SET_ASIDE_HANDLER, useValue: handler },
  ];
}

/** A module that lists `eventLogProvider` waits for the log, and can inject it open. */
export const EVENT_LOG = Symbol('EventLog');
export const eventLogProvider: Provider = {
  provide: EVENT_LOG,
  inject: [OPEN_LOG],
  useFactory: (open: OpenLog) => open(),
};
