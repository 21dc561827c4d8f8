import { setTimeout as sleep } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import pRetry from 'p-retry';
import { type ServiceName, subjects } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { connectNats, natsOptionsOf, refusalOf } from '@kulkutie/nats';
import { NatsTooOld } from '@kulkutie/nats-server';
import { readSettings, type Settings } from '@kulkutie/settings';
import { createLogger, type Logger } from './logger';
import { serveProbes } from './probes';
import { exitRefused } from './retrying';
import { ServiceContext } from './service-context';

/** Finishes the work in hand. */
export type Stop = () => Promise<void>;

export const REPORT_MILLIS = 1000;
const DRAIN_MILLIS = 5000;
const REQUEST_MILLIS = 3000;
/** The problems of a replica that cannot do its work, whatever its role. */
const UNREADY = ['wrong-log', 'log-write', 'stuck'];

/** The life of a service's process: settings, NATS, reports, probes, and draining on SIGTERM. */
export async function startService(
  name: ServiceName,
  start: (context: ServiceContext) => Promise<Stop>,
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
    const context = await openContext(name, readSettings(process.env));
    const stopWork = await start(context);
    stop = () => stopWork().then(() => context.close());
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    exitRefused(createLogger(name, 'error'), error);
  }
}

async function openContext(name: ServiceName, settings: Settings): Promise<ServiceContext> {
  const logger = createLogger(name, settings.logLevel);
  const state: { context?: ServiceContext; connected: boolean } = { connected: true };
  if (settings.probePort !== undefined) {
    await serveProbes(settings.host, settings.probePort, () => {
      const role = state.context?.role ?? 'starting';
      const isUnfit = UNREADY.some((cause) => state.context?.hasProblem(cause));
      return { role, ready: state.connected && !isUnfit && (role === 'working' || role === 'standby') };
    });
  }
  const nats = await waitForNats(settings, name, logger);
  const jsm = await jetstreamManager(nats, { checkAPI: false, timeout: REQUEST_MILLIS });
  const context = (state.context = new ServiceContext(name, settings, logger, nats, jsm));
  nats.subscribe(subjects.rollCall, { callback: () => context.report() });
  setInterval(() => context.report(), REPORT_MILLIS);
  void watchConnection(context, (connected) => (state.connected = connected));
  return context;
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

async function watchConnection(
  context: ServiceContext,
  onChange: (connected: boolean) => void,
): Promise<void> {
  for await (const status of context.nats.status()) {
    if (status.type === 'error') context.logger.error(`NATS: ${status.error.message}`);
    const refusal = status.type === 'reconnect' && refusalOf(context.nats);
    if (refusal) exitRefused(context.logger, refusal);
    if (status.type === 'disconnect' || status.type === 'reconnect') {
      onChange(status.type === 'reconnect');
      context.logger.warn(
        status.type === 'reconnect' ? 'reconnected to NATS' : 'lost the connection to NATS',
      );
    }
  }
  if (context.role === 'stopped') return;
  context.logger.error('the connection to NATS closed for good');
  process.exit(1);
}
