import { isIP } from 'node:net';
import { join, resolve } from 'node:path';
import { UserError } from '@kulkutie/errors';
import { NO_PASSWORD, withoutPassword } from './addresses';
import { packageFile } from './package-root';
import { refusePlainEventStore } from './plain-network';
import { runningPlatformIn } from './running-platform';

interface Setting<T> {
  /** The value's name in help. A switch has none. */
  readonly value?: string;
  /** The flag may come without its value, which is then `true`. */
  readonly bare?: boolean;
  readonly help: string;
  readonly fallback?: string;
  /** Throws an error that says what a right value is. */
  readonly parse: (text: string) => T;
}

const DEFAULT_DATA = '.kulkutie/data';
export const DEFAULT_NATS_PORT = 4222;

const text = (value: string): string => value;
export const listOf = (value: string): string[] =>
  value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);

function wholeNumber(min: number, max: number): (value: string) => number {
  return (value) => {
    if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    throw new Error(`a whole number from ${min} to ${max}`);
  };
}

function oneOf<T extends string>(...choices: T[]): (value: string) => T {
  return (value) => {
    const choice = choices.find((candidate) => candidate === value.toLowerCase());
    if (choice === undefined) throw new Error(`one of ${choices.join(', ')}`);
    return choice;
  };
}

const onOrOff = (value: string): boolean => ['true', '1'].includes(oneOf('true', 'false', '1', '0')(value));
const port = wholeNumber(0, 65535);

function digitrafficUrl(value: string): string | undefined {
  if (/^(true|false|1|0)$/i.test(value)) return onOrOff(value) ? 'https://rata.digitraffic.fi' : undefined;
  if (/^https?:\/\/[^?#@]+$/i.test(value) && URL.canParse(value))
    return value.replace(/(\/api\/v1)?\/*$/, '');
  throw new Error('an http:// or https:// URL with no login or query, or true for Digitraffic itself');
}

export const DIGITRAFFIC_FEEDS = ['stations', 'register', 'trains', 'routesets', 'notifications'] as const;
export type DigitrafficFeed = (typeof DIGITRAFFIC_FEEDS)[number];

function digitrafficFeeds(value: string): DigitrafficFeed[] {
  const feeds = listOf(value).map((name) => DIGITRAFFIC_FEEDS.find((feed) => feed === name.toLowerCase()));
  if (feeds.length > 0 && feeds.every((feed) => feed !== undefined)) return feeds;
  throw new Error(`some of ${DIGITRAFFIC_FEEDS.join(', ')}, separated by commas`);
}

export function sqliteFileOf(logUrl: string): string | undefined {
  return /^sqlite:(?:\/\/)?(.+)$/is.exec(logUrl)?.[1];
}

/** One spelling for one file, whatever the working folder. */
function logUrl(value: string): string {
  const file = sqliteFileOf(value);
  return file ? `sqlite:${resolve(file)}` : value;
}

/** As browsers write them, so with no path and no default port. */
function origins(value: string): string[] {
  return listOf(value).map((origin) => {
    if (origin === '*') return origin;
    if (/^https?:\/\/[^/?#@*]+\/?$/i.test(origin) && URL.canParse(origin)) return new URL(origin).origin;
    throw new Error('origins such as https://example.org, or *');
  });
}

function addresses(value: string): string[] {
  if (listOf(value).every((address) => isIP(address.replace(/\/\d{1,3}$/, '')))) return listOf(value);
  throw new Error('IP addresses, or ranges such as 10.0.0.0/8');
}

function webAddress(value: string): string {
  if (/^https?:\/\/[^?#@]+$/i.test(value) && URL.canParse(value)) return value;
  throw new Error('an http:// or https:// URL with no login or query');
}

/** A program that sends has limits of its own, and so a key or a token. */
const personsRole = oneOf('screen', 'reader', 'operator');

function groupRoles(value: string): { group: string; role: ReturnType<typeof personsRole> }[] {
  const pairs = value.split(',').map((pair) => /^\s*(\S.*?)\s*=\s*(screen|reader|operator)\s*$/i.exec(pair));
  if (pairs.every((pair) => pair !== null))
    return pairs.map(([, group = '', role = '']) => ({ group, role: personsRole(role) }));
  throw new Error('GROUP=ROLE pairs, separated by commas, where ROLE is screen, reader or operator');
}

/** Each is a flag and a variable: `natsUrl` is `--nats-url` and `KULKUTIE_NATS_URL`. */
// prettier-ignore
export const SETTINGS = {
  data: { value: 'dir', help: 'data folder', fallback: DEFAULT_DATA, parse: (path: string): string => resolve(path) },
  natsUrl: { value: 'url', help: 'NATS servers to use, separated by commas', parse: text },
  natsPort: { value: 'port', help: 'port of the nats-server on this machine; by default that of the platform in the data folder, or 4222', parse: port },
  natsServer: { value: 'file', help: 'nats-server program to start; by default one is found or fetched', parse: text },
  natsCreds: { value: 'file', help: 'key file from `kulkutie access`, or a NATS .creds file', parse: text },
  natsCa: { value: 'file', help: "certificate authority of the NATS server's certificate", parse: text },
  natsCert: { value: 'file', help: 'client certificate for NATS', parse: text },
  natsKey: { value: 'file', help: "the client certificate's key", parse: text },
  natsServerCert: { value: 'file', help: 'certificate for the nats-server that is started; turns TLS on', parse: text },
  natsServerKey: { value: 'file', help: "that certificate's key", parse: text },
  natsSync: { help: 'have nats-server write to the disk before it acknowledges', fallback: 'true', parse: onOrOff },
  logUrl: { value: 'url', help: 'event log: postgres://…, esdb://… or sqlite:FILE (default: the data folder\'s own)', parse: logUrl },
  acceptLostHistory: { help: 'start although the log is older than what has been delivered', fallback: 'false', parse: onOrOff },
  archive: { value: 'folder', help: 'folder of the archive files', parse: (path: string): string => resolve(path) },
  archiveAfterDays: { value: 'n', help: 'each day, move what is older than this into the folder of --archive', parse: wholeNumber(1, 36_500) },
  eraseAfterDays: { value: 'n', help: 'each day, erase the free text and its originals that are older than this', parse: wholeNumber(1, 36_500) },
  host: { value: 'address', help: 'address to listen on', fallback: '127.0.0.1', parse: text },
  httpPort: { value: 'port', help: 'port of the HTTP API and the console', fallback: '8080', parse: port },
  httpCert: { value: 'file', help: 'certificate for the HTTP API and the console; turns HTTPS on', parse: text },
  httpKey: { value: 'file', help: "that certificate's key", parse: text },
  plainNetwork: { help: 'allow secrets without TLS beyond loopback, as behind a proxy', fallback: 'false', parse: onOrOff },
  plainHosts: { value: 'names', help: 'allow that only for these hosts, separated by commas', parse: listOf },
  public: { help: 'open the passenger information routes to all, with no token', fallback: 'false', parse: onOrOff },
  corsOrigins: { value: 'origins', help: 'the only sites whose pages may read those routes, separated by commas (default: any with --public, else none)', parse: origins },
  publicRate: { value: 'n', help: 'requests a minute that one address may make of them with no token', fallback: '6000', parse: wholeNumber(1, 10_000_000) },
  trustedProxies: { value: 'addresses', help: "proxies whose X-Forwarded-For names the caller's address, separated by commas", parse: addresses },
  probePort: { value: 'port', help: "port for one service's /health/live and /health/ready", parse: port },
  probeHost: { value: 'address', help: 'the only address on which that port listens (default: all)', parse: text },
  access: { value: 'file', help: 'access file; turns access control on', parse: text },
  open: { help: 'start without access control this once, although the data folder has had it', fallback: 'false', parse: onOrOff },
  oidcIssuer: { value: 'url', help: 'OpenID Connect provider; turns single sign-on on, and none turns it off', parse: (url: string): string | undefined => (url === 'none' ? undefined : webAddress(url)) },
  oidcClient: { value: 'id', help: "Kulkutie's client ID at that provider", parse: text },
  oidcRoles: { value: 'pairs', help: "the role of each of the provider's groups, as GROUP=ROLE, separated by commas", parse: groupRoles },
  apiUrl: { value: 'url', help: "act through the HTTP API at this address, with `kulkutie login` or KULKUTIE_TOKEN and no key", parse: (url: string): string => webAddress(url).replace(/(\/api\/v1)?\/*$/, '') },
  evidenceKey: { value: 'file', help: 'private key that signs evidence; made if missing (default: evidence/signing-key.pem in the data folder)', parse: (path: string): string => resolve(path) },
  rules: { value: 'file', help: 'routing rules for a log that has none (default: the built-in rules)', parse: text },
  clientSystems: { value: 'names', help: 'the only ClientSystem names to accept, separated by commas', parse: listOf },
  digitrafficSenders: { value: 'names', help: "the only senders that may use Digitraffic's route set form", parse: listOf },
  digitraffic: { value: 'url', bare: true, help: "follow Digitraffic's open feeds, or the server at the URL", parse: digitrafficUrl },
  digitrafficFeeds: { value: 'names', help: `follow only these of Digitraffic's feeds: ${DIGITRAFFIC_FEEDS.join(', ')}`, parse: digitrafficFeeds },
  bridges: { value: 'file', help: 'YAML file of destinations to pass on to MQTT brokers or webhooks', parse: (path: string): string => resolve(path) },
  passengerCategories: { value: 'names', help: 'train categories that carry passengers (default: Commuter,Long-distance)', parse: listOf },
  emptyTrainTypes: { value: 'names', help: 'train types that carry none, whatever their category (default: V,HV,MV)', parse: listOf },
  replicas: { value: 'n', help: 'copies of each JetStream stream', fallback: '1', parse: wholeNumber(1, 5) },
  retentionHours: { value: 'hours', help: 'how long a destination keeps its messages', fallback: '168', parse: wholeNumber(1, 876_000) },
  inputMegabytes: { value: 'n', help: 'size of one sender\'s queue', fallback: '256', parse: wholeNumber(4, 1_000_000) },
  duplicateWindowSeconds: { value: 'n', help: 'how long a queue remembers a Nats-Msg-Id', fallback: '120', parse: wholeNumber(1, 3600) },
  logLevel: { value: 'level', help: 'least level to log', fallback: 'info', parse: oneOf('debug', 'info', 'warn', 'error', 'silent') },
  services: { value: 'names', help: 'the only services to start and to expect, separated by commas', parse: listOf },
  without: { value: 'flags', help: 'start without these flags of the last start, such as bridges,nats-url', parse: listOf },
  silenceSeconds: { value: 'n', help: 'how long a process may stay silent before it is killed and started again', fallback: '20', parse: wholeNumber(3, 3600) },
  demo: { help: 'play a simulated day, in a data folder of its own', fallback: 'false', parse: onOrOff },
} as const satisfies Record<string, Setting<unknown>>;

export type SettingName = keyof typeof SETTINGS;

export type Settings = {
  readonly [Name in SettingName]:
    | ReturnType<(typeof SETTINGS)[Name]['parse']>
    | ((typeof SETTINGS)[Name] extends { fallback: string } ? never : undefined);
};

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function variableOf(name: string): string {
  return `KULKUTIE_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

/** An empty variable counts as unset, as that is what Compose makes of a missing one. */
export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const entries = Object.entries<Setting<unknown>>(SETTINGS).map(([name, setting]) => {
    const value = env[variableOf(name)]?.trim() || setting.fallback;
    try {
      return [name, value === undefined ? undefined : setting.parse(value)];
    } catch (error) {
      const expected = (error as Error).message;
      throw new UserError(`${flagOf(name)} (${variableOf(name)}) is "${value}"; it must be ${expected}`);
    }
  });
  const settings = Object.fromEntries(entries) as Settings;
  if (settings.archiveAfterDays && !settings.archive)
    throw new UserError('--archive-after-days needs --archive FOLDER (KULKUTIE_ARCHIVE), where the files go');
  return settings;
}

export function logUrlOf(settings: Settings): string {
  if (settings.logUrl) refusePlainEventStore(settings, settings.logUrl);
  if (settings.logUrl?.includes(`:${NO_PASSWORD}@`) || settings.logUrl?.includes(`=${NO_PASSWORD}`)) {
    throw new UserError(
      `the event log of ${settings.data} is ${withoutPassword(settings.logUrl)}, and the folder keeps no password; ` +
        'set KULKUTIE_LOG_URL to that URL with its password',
    );
  }
  return settings.logUrl ?? `sqlite:${join(settings.data, 'log.sqlite')}`;
}

/** The NATS that is named, or else that of the platform in the data folder. The usual port serves only the usual folder. */
export function natsUrlOf(settings: Settings): string {
  if (settings.natsUrl) return settings.natsUrl;
  if (settings.natsPort) return `nats://127.0.0.1:${settings.natsPort}`;
  const running = runningPlatformIn(settings.data);
  if (running) return running.natsUrl;
  if (settings.data === resolve(DEFAULT_DATA)) return `nats://127.0.0.1:${DEFAULT_NATS_PORT}`;
  throw new UserError(
    `no platform is running in ${settings.data}; start it with \`kulkutie up\`, or give --nats-url`,
  );
}

export function rulesFileOf(settings: Settings): string {
  return settings.rules ?? packageFile('config', 'routing.yaml');
}
