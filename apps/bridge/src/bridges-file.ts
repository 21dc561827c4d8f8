import { dirname, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { codeOf, UserError } from '@kulkutie/errors';
import { Mapper, readMapping } from '@kulkutie/mapping';
import { type Entry, RulesFile } from '@kulkutie/routing-rules';
import { type PlainNetwork, readTextFile, refusePlain } from '@kulkutie/settings';

interface Ends {
  readonly name: string;
  readonly destination: string;
  readonly from: (typeof STARTS)[number];
  /** Whether what people have typed is passed on. */
  readonly freeText: boolean;
  /** With no login in it. Its path may be a secret too. */
  readonly url: URL;
  readonly login?: { readonly username: string; readonly password?: string };
}

export type MqttBridge = Ends & { readonly kind: 'mqtt'; readonly prefix: string };
export type WebhookBridge = Ends & {
  readonly kind: 'webhook';
  readonly secret: string;
  readonly format: 'json' | 'xml';
  /** A file's name, from the bridges file's folder. */
  readonly mapping?: string;
  readonly mapper?: Mapper;
};
export type Bridge = MqttBridge | WebhookBridge;

const KEYS = [
  'destination',
  'mqtt',
  'webhook',
  'secret',
  'username',
  'password',
  'prefix',
  'from',
  'freeText',
  'format',
  'mapping',
] as const;
const STARTS = ['state', 'oldest', 'now'] as const;
const NAME = /^[a-z][a-z0-9_-]{0,31}$/;
const NAME_FORM = 'up to 32 of a-z, 0-9, _ and -, starting with a letter';
const SCHEMES = { mqtt: ['mqtt', 'mqtts', 'ws', 'wss'], webhook: ['https', 'http'] };
/** Standard Webhooks asks for 24 to 64 bytes. */
const SECRET = /^whsec_(?:[A-Za-z0-9+/]{4}){8,21}(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/;

export function loadBridges(path: string, env: NodeJS.ProcessEnv, network: PlainNetwork = {}): Bridge[] {
  let text: string;
  try {
    text = readTextFile(path);
  } catch (error) {
    throw new UserError(`--bridges names ${path}, which cannot be read (${codeOf(error)})`);
  }
  const { bridges, faults } = parseBridges(text, env);
  if (faults.length > 0) throw new UserError(faults.map((fault) => `${path}, ${fault}`).join('; '));
  for (const { name, kind, url, login, freeText } of bridges) {
    const secrets = login ? 'password' : freeText ? 'free text' : kind === 'webhook' && 'URL';
    const scheme = url.protocol.slice(0, -1);
    if (secrets && ['mqtt', 'ws', 'http'].includes(scheme))
      refusePlain(network, url.hostname, `the ${secrets} of the bridge ${name}`, `use ${scheme}s://`);
  }
  return bridges;
}

export async function withMapper(bridge: Bridge, bridgesFile: string): Promise<Bridge> {
  if (bridge.kind !== 'webhook' || bridge.mapping === undefined) return bridge;
  return { ...bridge, mapper: new Mapper(await readMapping(resolve(dirname(bridgesFile), bridge.mapping))) };
}

/** Finds every fault. None repeats a value, as any value may be a secret. */
export function parseBridges(text: string, env: NodeJS.ProcessEnv): { bridges: Bridge[]; faults: string[] } {
  const file = new RulesFile(text);
  const list = file.root && file.fields(file.root, ['bridges'], 'bridges')?.bridges;
  const entries = list && file.entries(list);
  if (list && entries?.length === 0) file.fault(list, 'is empty; leave out --bridges');
  const bridges = (entries ?? []).flatMap((entry) => readBridge(file, entry, env) ?? []);
  const faults = file.faults
    .toSorted((a, b) => a.line - b.line)
    // YAML's own messages may end in a piece of the file, and a key that lacks its space takes in its value.
    .map(({ line, message }) => `line ${line}: ${message.replace(/(not valid YAML: [^:]*):.*|:\S+/, '$1')}`);
  return { bridges, faults };
}

function readBridge(file: RulesFile, entry: Entry, env: NodeJS.ProcessEnv): Bridge | undefined {
  if (!NAME.test(entry.key)) file.fault(entry, `is no bridge name; use ${NAME_FORM}`);
  const fields = file.fields(entry, KEYS, 'destination');
  if (!fields) return undefined;
  const read = (
    key: (typeof KEYS)[number],
    holds?: (text: string) => unknown,
    form = '',
  ): string | undefined => {
    const field = fields[key];
    const text = field && valueOf(file, field, env);
    if (!field || text === undefined || (holds?.(text) ?? true)) return text;
    return void file.fault(field, `must be ${form}`);
  };
  if (!fields.mqtt === !fields.webhook) return void file.fault(entry, 'must have either "mqtt" or "webhook"');
  const kind = fields.mqtt ? 'mqtt' : 'webhook';
  for (const misplaced of kind === 'mqtt' ? [fields.secret, fields.format, fields.mapping] : [fields.prefix])
    if (misplaced) file.fault(misplaced, `does not go with "${kind}"`);
  if (kind === 'webhook' && !fields.secret) file.fault(entry, 'must have a "secret" to sign with');

  const isUrl = (text: string): boolean => {
    const url = URL.parse(text);
    return Boolean(url?.host) && SCHEMES[kind].includes(url?.protocol.slice(0, -1) ?? '');
  };
  const address = read(kind, isUrl, `a URL with one of the schemes ${SCHEMES[kind].join(', ')}`);
  const destination =
    read('destination', (text) => NAME.test(text), `a destination's name: ${NAME_FORM}`) ?? '';
  const from = (read('from', (text) => STARTS.some((start) => start === text), 'state, oldest or now') ??
    'state') as Ends['from'];
  const secret =
    read('secret', (text) => SECRET.test(text), 'whsec_ and then 24 to 64 random bytes in base64') ?? '';
  const prefix = read(
    'prefix',
    (text) => /^[^$+#\p{C}][^+#\p{C}]*$/u.test(text),
    'a topic with no +, # or leading $',
  );
  const freeText = read('freeText', (text) => ['true', 'false'].includes(text), 'true or false') === 'true';
  const format =
    read('format', (text) => ['json', 'xml'].includes(text), 'json or xml') === 'xml' ? 'xml' : 'json';
  const [username, password] = [read('username'), read('password')];
  if (address === undefined) return undefined;

  const url = new URL(address);
  const login = {
    username: username ?? unescape(url.username),
    password: password ?? (unescape(url.password) || undefined),
  };
  if (fields.password && !fields.username && !login.username)
    file.fault(fields.password, 'needs a "username"');
  url.username = url.password = '';
  const ends: Ends = {
    name: entry.key,
    destination,
    from,
    freeText,
    url,
    login: login.username ? login : undefined,
  };
  return kind === 'mqtt'
    ? { ...ends, kind, prefix: prefix?.replace(/\/?$/, '/') ?? '' }
    : { ...ends, kind, secret, format, mapping: read('mapping') };
}

/** `${NAME}` stands for an environment variable, so that the file need hold no secret. */
function valueOf(file: RulesFile, field: Entry, env: NodeJS.ProcessEnv): string | undefined {
  const faults = file.faults.length;
  const text = file.text(field)?.replace(/\$\{(\w+)\}/g, (_, name: string) => {
    if (!env[name]) file.fault(field, `needs the environment variable ${name}, which is not set`);
    return env[name]?.trim() ?? '';
  });
  return file.faults.length === faults ? text : undefined;
}
