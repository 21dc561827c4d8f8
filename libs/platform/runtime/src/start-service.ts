import { setTimeout as sleep } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import pRetry from 'p-retry';
import { type ServiceName, subjects } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { connectNats, natsOptionsOf, refusalOf } from '@kulkutie/nats';
import { NatsTooOld } from '@kulkutie/nats-server';
import { readSettings, type Settings } from '@kulkutie/settings';
import { disksOf } from './disks';
import { createLogger, type Logger } from './logger';
import { serveProbes } from './probes';
import { exitRefused } from './retrying';
import { openService, type Service } from './service';

/** Finishes the work in hand. */
export type Stop = () => Promise<void>;

export const REPORT_MILLIS = 1000;
const DISK_MILLIS = 5000;
const DRAIN_MILLIS = 5000;
const REQUEST_MILLIS = 3000;
/** The problems of a replica that cannot do its work, whatever its role. */
const UNREADY = ['wrong-log', 'log-write', 'stuck'];

/** The life of a service's process: settings, NATS, reports, probes, and draining on SIGTERM. */
export async function startService(
  name: ServiceName,
  start: (service: Service) => Promise<Stop>,
): Promise<void> {
  let stop: Stop | undefined;
  const drain = (): void => {
    // Whatever is cut short is taken up again from the checkpoint.
    void Promise.race([stop?.(), sleep(DRAIN_MILLIS)]).finally(() => process.exit(0));
    process
      .off('SIGTERM', drain)
      .off('SIGINT', drain)
      .on('SIGTERM', () => undefined);
  };
  process.on('SIGTERM', drain).on('SIGINT', drain);
  try {
    const service = await connect(name, readSettings(process.env));
    const stopWork = await start(service);
    stop = () => stopWork().then(() => service.close());
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    exitRefused(createLogger(name, 'error'), error);
  }
}

async function connect(name: ServiceName, settings: Settings): Promise<Service> {
  const logger = createLogger(name, settings.logLevel);
  const state: { service?: Service; connected: boolean } = { connected: true };
  if (settings.probePort !== undefined) {
    await serveProbes(settings.probeHost, settings.probePort, () => {
      const role = state.service?.health.role;
      const isUnfit = UNREADY.some((cause) => state.service?.health.hasProblem(cause));
      return state.connected && !isUnfit && (role === 'working' || role === 'standby');
    });
  }
  const nats = await waitForNats(settings, name, logger);
  const jsm = await jetstreamManager(nats, { checkAPI: false, timeout: REQUEST_MILLIS });
  const service = (state.service = openService(name, settings, logger, nats, jsm));
  nats.subscribe(subjects.rollCall, { callback: () => service.health.report() });
  setInterval(() => service.health.report(), REPORT_MILLIS);
  void watchDisks(service);
  void watchConnection(service, (connected) => (state.connected = connected));
  return service;
}

async function waitForNats(settings: Settings, name: string, logger: Logger): Promise<NatsConnection> {
  // Faulty settings are refused here; a server that is down is waited for.
  natsOptionsOf(settings);
  return pRetry(() => connectNats(settings, name), {
    retries: Infinity,
    minTimeout: 50,
    maxTimeout: 500,
    shouldRetry: ({ error }) => !(error instanceof NatsTooOld),
    onFailedAttempt({ error, attemptNumber }) {
      if (attemptNumber % 100 === 10) logger.warn(error.message);
    },
  });
}

async function watchDisks({ health, settings }: Service): Promise<void> {
  for (; ; await sleep(DISK_MILLIS)) health.tally.disks = await disksOf(settings);
}

async function watchConnection(service: Service, onChange: (connected: boolean) => void): Promise<void> {
  for await (const status of service.nats.status()) {
    if (status.type === 'error') service.logger.error(`NATS: ${status.error.message}`);
    const refusal = status.type === 'reconnect' && refusalOf(service.nats);
    if (refusal) exitRefused(service.logger, refusal);
    if (status.type === 'disconnect' || status.type === 'reconnect') {
      onChange(status.type === 'reconnect');
      service.logger.warn(
        status.type === 'reconnect' ? 'reconnected to NATS' : 'lost the connection to NATS',
      );
    }
  }
  if (service.health.role === 'stopped') return;
  service.logger.error('the connection to NATS closed for good');
  process.exit(1);
}
