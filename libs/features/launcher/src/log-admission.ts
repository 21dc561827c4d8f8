import { setTimeout as pause } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { UserError } from '@kulkutie/errors';
import { openLogOf } from '@kulkutie/event-log';
import { OwnLog, WrongLog } from '@kulkutie/nats';
import { type Settings } from '@kulkutie/settings';

const PATIENCE_MILLIS = 3000;

/**
 * Refuses a faulty `--log-url` or a wrong log before any service starts. If the log does not answer,
 * input is taken meanwhile, and the services make the same check when they can.
 */
export function admitLog(
  nats: NatsConnection,
  settings: Settings,
  say: (line: string) => void,
): Promise<void> {
  const admit = async (): Promise<void> => {
    const log = await openLogOf(settings);
    try {
      const own = await OwnLog.open(await jetstreamManager(nats, { checkAPI: false }), settings, log);
      await own.refuseOpen();
      await own.admit(say);
    } catch (error) {
      if (error instanceof WrongLog) throw error;
    } finally {
      await log.close();
    }
  };
  return Promise.race([admit(), pause(PATIENCE_MILLIS)]).catch((error: unknown) => {
    if (error instanceof UserError && !error.cause) throw error;
  });
}
