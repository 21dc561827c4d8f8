import type { Access, Previous, SenderLimits } from '@kulkutie/access';
import { UserError } from '@kulkutie/errors';

export type Kind = 'adapter' | 'subscriber' | 'token';

/** What the access file keeps of a secret. */
export interface Proof {
  readonly publicKey?: string;
  readonly sha256?: string;
}

type Entry = Proof & SenderLimits & { readonly name: string; readonly previous?: Previous };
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

export function requireEntry(access: Access, kind: Kind, name: string | undefined): void {
  if (name === undefined) throw new UserError(`name the ${kind}`);
  if (access[`${kind}s`].some((entry) => entry.name === name)) return;
  throw new UserError(`there is no ${kind} named ${name}; \`kulkutie access list\` shows who there is`);
}
