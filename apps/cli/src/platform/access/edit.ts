import { existsSync, rmSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { jetstreamManager } from '@nats-io/jetstream';
import {
  type AccessChange,
  accountsFileOf,
  changeAccess,
  consumersOf,
  deleteDurableConsumers,
  type DurableConsumer,
  expiryOf,
  hashOfToken,
  keyFileOf,
  newKeyPair,
  newToken,
  type Previous,
  readAccessFile,
  type Role,
  type SenderLimits,
} from '@kulkutie/access';
import { withoutAbsent } from '@kulkutie/basics';
import { messageOf, UserError } from '@kulkutie/errors';
import { connectNats } from '@kulkutie/nats';
import type { Settings } from '@kulkutie/settings';
import { type Kind, type Proof, senderOf, withEntries, withEntry, withoutEntry } from './entries';
import { sendingInWords } from './list';

export interface Flags {
  readonly access: string;
  readonly json?: boolean;
  /** Set for each command, and by no flag. */
  readonly by?: string;
}

export interface AddOptions extends Flags, Omit<SenderLimits, 'clientSystems'> {
  readonly overlapHours?: number;
  readonly clear?: boolean;
  readonly publicKey?: string;
  readonly clientSystem?: SenderLimits['clientSystems'];
  readonly destination?: string;
  readonly role?: Role[];
  readonly expiresDays?: number | 'never';
}

interface Change extends AccessChange {
  readonly token?: string;
  readonly publicKey?: string;
}

/** A new secret, and what the access file keeps of it. */
interface Secret extends Omit<Change, 'access'> {
  readonly proof: Proof;
}

const changeAs = <Made extends AccessChange>({ access, by }: Flags, decide: () => Made): Made =>
  changeAccess(access, decide, by);

const termTold = (expires: string | undefined): string => (expires ? ` It expires at ${expires}.` : '');

function newSecret(kind: Kind | 'platform', name: string | undefined, options: AddOptions): Secret {
  if (kind === 'token') {
    if (options.publicKey) throw new UserError('a token has no --public-key');
    const token = newToken();
    return { token, proof: { sha256: hashOfToken(token) } };
  }
  if (options.publicKey !== undefined) return { proof: { publicKey: options.publicKey } };
  const { publicKey, seed } = newKeyPair();
  const file = keyFileOf(options.access, kind === 'platform' ? kind : `${kind}-${name}`);
  return { key: { file, seed }, publicKey, proof: { publicKey } };
}

function limitsIn({ clientSystem: clientSystems, kinds, stations, rate }: AddOptions): SenderLimits {
  return withoutAbsent({ clientSystems, kinds, stations, rate });
}

/** Only a token or a public key goes to standard output, so that a script can take it as it is. */
function report(
  { access: accessFile, json }: Flags,
  done: string,
  { key, token, publicKey }: Change,
  kind?: string,
): void {
  const accountsFile = accountsFileOf(accessFile);
  if (json)
    return console.log(JSON.stringify({ accessFile, accountsFile, keyFile: key?.file, publicKey, token }));
  console.error(done);
  if (key) console.error(`Its secret key, for --nats-creds: ${key.file}`);
  if (token ?? publicKey) console.log(token ?? publicKey);
  if (kind !== 'token')
    console.error(`A nats-server that \`up\` did not start needs ${accountsFile}, and a restart.`);
}

export function init(flags: Flags): void {
  const existed = existsSync(flags.access);
  const change = changeAs(flags, (): Change => {
    if (existsSync(flags.access)) return { access: readAccessFile(flags.access) };
    const { key, proof } = newSecret('platform', undefined, flags);
    const platformKey = proof.publicKey as string;
    return { key, access: { version: 2, platformKey, adapters: [], subscribers: [], tokens: [] } };
  });
  const done = existed ? `${flags.access} is there already` : "Made the access file and the platform's key";
  report(flags, `${done}. Turn access control on with --access ${flags.access}`, change);
}

function rightsTold({ access }: Change, kind: Kind, name: string): string {
  const entry = senderOf(access, kind, name);
  return entry ? ` It ${sendingInWords(entry)}.` : '';
}

export function add(kind: Kind, name: string, options: AddOptions): void {
  const { proof, ...secret } = newSecret(kind, name, options);
  const { destination, role: roles } = options;
  const expires = roles && expiryOf(roles, options.expiresDays);
  const given = { ...proof, ...withoutAbsent({ destination, roles, expires }), ...limitsIn(options) };
  const change = changeAs(options, () => ({
    ...secret,
    access: withEntries(readAccessFile(options.access), kind, (entries) => [...entries, { name, ...given }]),
  }));
  report(
    options,
    `Added the ${kind} ${name}.${rightsTold(change, kind, name)}${termTold(expires)}${change.token ? ' The token is shown only this once:' : ''}`,
    change,
    kind,
  );
}

export function limit(kind: Kind, name: string, options: AddOptions): void {
  const limits = limitsIn(options);
  if (!options.clear && Object.keys(limits).length === 0)
    throw new UserError('give --client-system, --kinds, --stations, --rate or --clear');
  const none = { clientSystems: 'any', kinds: 'all', stations: undefined, rate: undefined } as const;
  const change = changeAs(options, () => ({
    access: withEntry(readAccessFile(options.access), kind, name, (entry) => ({
      ...entry,
      ...(options.clear && none),
      ...limits,
    })),
  }));
  // As for a token, NATS need not hear of it.
  report(
    options,
    `Changed the limits of the ${kind} ${name}.${rightsTold(change, kind, name)}`,
    change,
    'token',
  );
}

const titleOf = (kind: Kind | 'platform', name: string | undefined): string =>
  kind === 'platform' ? "platform's key" : `${kind} ${name}`;

export function renew(kind: Kind | 'platform', name: string | undefined, options: AddOptions): void {
  const { proof, ...secret } = newSecret(kind, name, options);
  const { overlapHours = 0 } = options;
  let until = new Date(Date.now() + overlapHours * 3_600_000).toISOString();
  if (options.expiresDays && kind !== 'token') throw new UserError('only a token has --expires-days');
  let expires: string | undefined;
  // A renewal gives the old token no more time than it had.
  const previousOf = (old: string | undefined, end = until): Previous | undefined => {
    if (!old || overlapHours === 0 || old === proof.publicKey) return undefined;
    until = Date.parse(end) < Date.parse(until) ? end : until;
    return { proof: old, until };
  };
  const change = changeAs(options, () => {
    const access = readAccessFile(options.access);
    const renewed =
      kind === 'platform'
        ? {
            ...access,
            platformKey: proof.publicKey as string,
            previousPlatformKey: previousOf(access.platformKey),
          }
        : withEntry(access, kind, name, (entry) => {
            // One that had no end gets none unasked, and one that had keeps having one.
            expires = expiryOf(entry.expires ? ['reader'] : [], options.expiresDays);
            const previous = previousOf(entry.publicKey ?? entry.sha256, entry.expires);
            return { ...entry, ...proof, previous, ...(kind === 'token' && { expires }) };
          });
    return { ...secret, access: renewed };
  });
  const overlap = overlapHours > 0 ? ` The old one works until ${until}, or \`kulkutie access retire\`.` : '';
  report(options, `Renewed the ${titleOf(kind, name)}.${termTold(expires)}${overlap}`, change, kind);
}

export function retire(kind: Kind | 'platform', name: string | undefined, flags: Flags): void {
  const change = changeAs(flags, () => {
    const access = readAccessFile(flags.access);
    if (kind === 'platform') return { access: { ...access, previousPlatformKey: undefined } };
    return { access: withEntry(access, kind, name, (entry) => ({ ...entry, previous: undefined })) };
  });
  report(flags, `Only the newest secret of the ${titleOf(kind, name)} works now.`, change, kind);
}

/** Returns the consumers that nobody may now read. */
function removeEntry(kind: Kind, name: string, flags: Flags): DurableConsumer[] {
  const change = changeAs(flags, () => {
    const before = readAccessFile(flags.access);
    return { before, access: withoutEntry(before, kind, name) };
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
  const change = changeAs(flags, () => ({ access: readAccessFile(flags.access) }));
  report(flags, `${flags.access} is valid.`, change);
}
