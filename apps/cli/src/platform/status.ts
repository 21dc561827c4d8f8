import { jetstreamManager } from '@nats-io/jetstream';
import { UserError } from '@kulkutie/errors';
import { Monitor } from '@kulkutie/monitoring';
import { connectNats } from '@kulkutie/nats';
import { runningPlatformIn, servicesOf, type Settings } from '@kulkutie/settings';
import { statusText } from './status-text';

/** Long enough to hear each service's own report, should the roll call miss a busy one. */
const PATIENCE_MILLIS = 2000;

/** Gives the exit code. */
export async function printStatus(settings: Settings, json: boolean): Promise<number> {
  const started = settings.natsUrl ? undefined : runningPlatformIn(settings.data)?.services;
  const services = servicesOf(settings, settings.services ?? started);
  const nats = await connectNats(settings, 'status');
  try {
    const jsm = await jetstreamManager(nats, { checkAPI: false });
    const monitor = new Monitor(nats, jsm, { services, patienceMillis: PATIENCE_MILLIS });
    const found = await monitor.status();
    if (monitor.isRefused) throw new UserError("status needs the platform's key; give it with --nats-creds");
    console.log(json ? JSON.stringify(found) : statusText(found));
    return found.status === 'ok' ? 0 : 1;
  } finally {
    await nats.close();
  }
}
