import { type Access, maySend, type Previous, type Removed, type SenderLimits } from '@kulkutie/access';
import { UserError } from '@kulkutie/errors';

export type Kind = 'adapter' | 'subscriber' | 'token';

/** What the access file keeps of a secret. */
export interface Proof {
  readonly publicKey?: string;
  readonly sha256?: string;
}

type Entry = Proof &
  SenderLimits & { readonly name: string; readonly previous?: Previous; readonly expires?: string };
type Entries = readonly Entry[];

export function withEntries(access: Access, kind: Kind, edit: (entries: Entries) => Entries): Access {
  return { ...access, [`${kind}s`]: edit(access[`${kind}s`]) };
}

export function withEntry(
  access: Access,
  kind: Kind,
  name: string | undefined,
  edit: (entry: Entry) => Entry,
): Access {
  requireEntry(access, kind, name);
  return withEntries(access, kind, (entries) =>
    entries.map((entry) => (entry.name === name ? edit(entry) : entry)),
  );
}

/** Undefined for one that may not send. */
export function senderOf(access: Access, kind: Kind, name: string): Omit<Removed, 'was'> | undefined {
  const senders = { adapter: access.adapters, token: access.tokens.filter(maySend), subscriber: [] }[kind];
  return senders.find((entry) => entry.name === name);
}

/** A sender's rights stay in the file, for what it has queued. */
export function withoutEntry(access: Access, kind: Kind, name: string): Access {
  requireEntry(access, kind, name);
  const rest = withEntries(access, kind, (entries) => entries.filter((entry) => entry.name !== name));
  const gone = senderOf(access, kind, name);
  if (kind === 'subscriber' || !gone) return rest;
  const { roles, clientSystems, kinds, stations } = gone;
  const others = access.removed?.filter((old) => old.was !== kind || old.name !== name) ?? [];
  return { ...rest, removed: [...others, { was: kind, name, roles, clientSystems, kinds, stations }] };
}

function requireEntry(access: Access, kind: Kind, name: string | undefined): void {
  if (name === undefined) throw new UserError(`name the ${kind}`);
  if (access[`${kind}s`].some((entry) => entry.name === name)) return;
  throw new UserError(`there is no ${kind} named ${name}; \`kulkutie access list\` shows who there is`);
}
