import { resolve } from 'node:path';
import { type ServiceName, SERVICES } from '@kulkutie/contracts';
import { findNatsServer, isAtLeast, writeNatsConfig } from '@kulkutie/nats-server';
import { DEFAULT_NATS_PORT, localUrl, readSettings, type Settings, UserError } from '@kulkutie/settings';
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
  readonly natsServer?: { readonly program: string; readonly config: string };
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

function servicesOf({ services = [...SERVICES] }: Settings): ServiceName[] {
  const unknown = services.find((name) => !(SERVICES as readonly string[]).includes(name));
  if (unknown === undefined) return SERVICES.filter((name) => services.includes(name));
  throw new UserError(`--services names "${unknown}"; the services are ${SERVICES.join(', ')}`);
}

async function planNats(
  settings: Settings,
  say: (line: string) => void,
): Promise<Pick<Plan, 'natsUrl' | 'natsServer'>> {
  if (settings.natsUrl) return { natsUrl: settings.natsUrl };
  if (settings.replicas > 1) {
    throw new UserError(
      `--replicas ${settings.replicas} needs a NATS cluster; name its nodes with --nats-url`,
    );
  }
  const { host, natsSync: syncAlways } = settings;
  const port = await usablePort(host, settings.natsPort ?? DEFAULT_NATS_PORT, 'natsPort');
  const { path, version } = await findNatsServer({ named: settings.natsServer, say });
  if (syncAlways && !isAtLeast(version, 2, 10)) {
    throw new UserError(`--nats-sync needs nats-server 2.10 or later, and ${path} is ${version}`);
  }
  const config = writeNatsConfig({ folder: resolve(settings.data, 'nats'), host, port, syncAlways });
  return { natsUrl: localUrl('nats', host, port), natsServer: { program: path, config } };
}

export async function planPlatform(
  settings: Settings,
  env: NodeJS.ProcessEnv,
  say: (line: string) => void,
): Promise<Plan> {
  const services = servicesOf(settings);
  const httpPort = services.includes('api')
    ? await usablePort(settings.host, settings.httpPort, 'httpPort')
    : settings.httpPort;
  const nats = await planNats(settings, say);
  return {
    ...nats,
    services,
    httpUrl: localUrl('http', settings.host, httpPort),
    env: {
      ...env,
      KULKUTIE_DATA: settings.data,
      KULKUTIE_NATS_URL: nats.natsUrl,
      KULKUTIE_HTTP_PORT: String(httpPort),
      // One port cannot serve six processes.
      KULKUTIE_PROBE_PORT: '',
    },
  };
}
