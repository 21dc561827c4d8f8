import { existsSync, rmSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { jetstreamManager } from '@nats-io/jetstream';
import {
  type Access,
  type AccessChange,
  accountsFileOf,
  changeAccess,
  consumersOf,
  deleteDurableConsumers,
  type DurableConsumer,
  hashOfToken,
  keyFileOf,
  newKeyPair,
  newToken,
  readAccessFile,
} from '@kulkutie/access';
import { messageOf, UserError } from '@kulkutie/errors';
import { connectNats } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';

export type Kind = 'adapter' | 'subscriber' | 'token';

export interface Flags {
  readonly access: string;
  readonly json?: boolean;
}

export interface AddOptions extends Flags {
  readonly publicKey?: string;
  readonly clientSystem?: string[];
  readonly destination?: string;
  readonly role?: string[];
}

interface Change extends AccessChange {
  readonly token?: string;
}

/** A new secret, and what the access file keeps of it. */
interface Secret extends Omit<Change, 'access'> {
  readonly proof: { readonly publicKey?: string; readonly sha256?: string };
}

type Entries = readonly { readonly name: string }[];

function newSecret(kind: Kind | 'platform', name: string | undefined, options: AddOptions): Secret {
  if (kind === 'token') {
    if (options.publicKey) throw new UserError('a token has no --public-key');
    const token = newToken();
    return { token, proof: { sha256: hashOfToken(token) } };
  }
  if (options.publicKey !== undefined) return { proof: { publicKey: options.publicKey } };
  const { publicKey, seed } = newKeyPair();
  const file = keyFileOf(options.access, kind === 'platform' ? kind : `${kind}-${name}`);
  return { key: { file, seed }, proof: { publicKey } };
}

function withEntries(access: Access, kind: Kind, edit: (entries: Entries) => Entries): Access {
  return { ...access, [`${kind}s`]: edit(access[`${kind}s`]) };
}

function requireEntry(access: Access, kind: Kind, name: string | undefined): void {
  if (name === undefined) throw new UserError(`name the ${kind}`);
  if (access[`${kind}s`].some((entry) => entry.name === name)) return;
  throw new UserError(`there is no ${kind} named ${name}; \`kulkutie access list\` shows who there is`);
}

/** Only a token goes to standard output, so that a script can take it as it is. */
function report(
  { access: accessFile, json }: Flags,
  done: string,
  { key, token }: Change,
  kind?: string,
): void {
  const accountsFile = accountsFileOf(accessFile);
  if (json) return console.log(JSON.stringify({ accessFile, accountsFile, keyFile: key?.file, token }));
  console.error(done);
  if (key) console.error(`Its secret key, for --nats-creds: ${key.file}`);
  if (token) console.log(token);
  if (kind !== 'token')
    console.error(`A nats-server that \`up\` did not start needs ${accountsFile}, and a restart.`);
}

export function init(flags: Flags): void {
  const existed = existsSync(flags.access);
  const change = changeAccess(flags.access, (): Change => {
    if (existsSync(flags.access)) return { access: readAccessFile(flags.access) };
    const { key, proof } = newSecret('platform', undefined, flags);
    const platformKey = proof.publicKey as string;
    return { key, access: { version: 1, platformKey, adapters: [], subscribers: [], tokens: [] } };
  });
  const done = existed ? `${flags.access} is there already` : "Made the access file and the platform's key";
  report(flags, `${done}. Turn access control on with --access ${flags.access}`, change);
}

export function add(kind: Kind, name: string, options: AddOptions): void {
  const { proof, ...secret } = newSecret(kind, name, options);
  const { destination, role: roles, clientSystem: clientSystems } = options;
  const entry = { name, ...proof, destination, roles, clientSystems };
  const given = Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== undefined));
  const change = changeAccess(options.access, () => ({
    ...secret,
    access: withEntries(readAccessFile(options.access), kind, (entries) => [...entries, { name, ...given }]),
  }));
  report(
    options,
    `Added the ${kind} ${name}.${change.token ? ' It is shown only this once:' : ''}`,
    change,
    kind,
  );
}

export function renew(kind: Kind | 'platform', name: string | undefined, options: AddOptions): void {
  const { proof, ...secret } = newSecret(kind, name, options);
  const change = changeAccess(options.access, () => {
    const access = readAccessFile(options.access);
    if (kind === 'platform')
      return { ...secret, access: { ...access, platformKey: proof.publicKey as string } };
    requireEntry(access, kind, name);
    const renewed = (entries: Entries): Entries =>
      entries.map((entry) => (entry.name === name ? { ...entry, ...proof } : entry));
    return { ...secret, access: withEntries(access, kind, renewed) };
  });
  report(options, `Renewed the ${kind === 'platform' ? "platform's key" : `${kind} ${name}`}.`, change, kind);
}

/** Returns the consumers that nobody may now read. */
function removeEntry(kind: Kind, name: string, flags: Flags): DurableConsumer[] {
  const change = changeAccess(flags.access, () => {
    const before = readAccessFile(flags.access);
    requireEntry(before, kind, name);
    return {
      before,
      access: withEntries(before, kind, (entries) => entries.filter((entry) => entry.name !== name)),
    };
  });
  rmSync(keyFileOf(flags.access, `${kind}-${name}`), { force: true });
  report(flags, `Removed the ${kind} ${name}.`, change, kind);
  const kept = consumersOf(change.access);
  return consumersOf(change.before).filter(
    (old) => !kept.some((consumer) => isDeepStrictEqual(consumer, old)),
  );
}

export async function remove(kind: Kind, name: string, flags: Flags, settings: Settings): Promise<void> {
  if (kind === 'token') return void removeEntry(kind, name, flags);
  const natsCreds = settings.natsCreds ?? keyFileOf(flags.access, 'platform');
  // Before the change, which has `up` restart NATS. A NATS that is away must not hold up the removal.
  const connecting = connectNats({ ...settings, natsCreds }, 'access');
  const nats = await connecting.catch(() => undefined);
  try {
    const consumers = removeEntry(kind, name, flags);
    await connecting
      .then(async (nc) => deleteDurableConsumers(await jetstreamManager(nc, { checkAPI: false }), consumers))
      .catch((error: unknown) =>
        console.error(`Its durable consumers were not deleted: ${messageOf(error)}`),
      );
  } finally {
    await nats?.close();
  }
}

export function write(flags: Flags): void {
  const change = changeAccess(flags.access, () => ({ access: readAccessFile(flags.access) }));
  report(flags, `${flags.access} is valid.`, change);
}
