import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import {
  type AccessFile,
  keyFileOf,
  openAccess,
  requireAccessBeyondLoopback,
  upgradeAccessFile,
} from '@kulkutie/access';
import type { ServiceName } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { httpTlsOf, localUrl, natsUrlOf, readSettings, servicesOf, type Settings } from '@kulkutie/settings';
import { type ManagedNats, planManagedNats } from './managed-nats';
import { usablePort } from './usable-port';

const DEMO_DATA = '.kulkutie/demo';

/** What `up` will start, with every open choice made. */
export interface Plan {
  /** The children's environment. */
  readonly env: NodeJS.ProcessEnv;
  readonly services: readonly ServiceName[];
  readonly natsUrl: string;
  readonly httpUrl: string;
  /** Absent when a NATS elsewhere is used. */
  readonly managedNats?: ManagedNats;
  readonly access?: AccessFile;
}

export function settingsForUp(env: NodeJS.ProcessEnv): Settings {
  const settings = readSettings(env);
  if (!settings.demo) return settings;
  if (settings.natsUrl ?? settings.logUrl) {
    throw new UserError(
      'the demo keeps its simulated traffic to a NATS and a log of its own; leave out --nats-url and --log-url ' +
        '(KULKUTIE_NATS_URL, KULKUTIE_LOG_URL)',
    );
  }
  return env.KULKUTIE_DATA?.trim() ? settings : { ...settings, data: resolve(DEMO_DATA) };
}

/** The key that `kulkutie access init` left beside the access file serves, unless another login is given. */
function credentialsOf({ natsCreds, natsUrl, access }: Settings): string | undefined {
  return natsCreds ?? (access && !natsUrl?.includes('@') ? keyFileOf(access, 'platform') : undefined);
}

export async function planPlatform(
  settings: Settings,
  env: NodeJS.ProcessEnv,
  say: (line: string) => void,
): Promise<Plan> {
  requireAccessBeyondLoopback(settings);
  if (settings.rules && !existsSync(settings.rules)) {
    throw new UserError(`--rules names ${settings.rules}, and there is no such file`);
  }
  if (settings.access) upgradeAccessFile(settings.access, say);
  const access = openAccess(settings, say);
  const services = servicesOf(settings);
  const scheme = services.includes('api') && httpTlsOf(settings) ? 'https' : 'http';
  const httpPort = services.includes('api')
    ? await usablePort(settings.host, settings.httpPort, 'httpPort')
    : settings.httpPort;
  const managedNats = settings.natsUrl ? undefined : await planManagedNats(settings, say);
  const natsUrl = managedNats?.url ?? natsUrlOf(settings);
  return {
    access,
    managedNats,
    natsUrl,
    services,
    httpUrl: localUrl(scheme, settings.host, httpPort),
    env: {
      // The demo's faults and late history are on purpose, and their lines would bury the console's address.
      ...(settings.demo && { KULKUTIE_LOG_LEVEL: 'error' }),
      ...env,
      KULKUTIE_DATA: settings.data,
      KULKUTIE_NATS_URL: natsUrl,
      KULKUTIE_NATS_CREDS: credentialsOf(settings),
      KULKUTIE_HTTP_PORT: String(httpPort),
      // One port cannot serve six processes.
      KULKUTIE_PROBE_PORT: '',
    },
  };
}
