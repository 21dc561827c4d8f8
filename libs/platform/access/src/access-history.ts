import { hash } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import type { AccessChanged } from '@kulkutie/contracts';
import type { Settings } from '@kulkutie/settings';
import type { Access, Token } from './access';
import type { SignOn } from './provider';

/** Each holder's rights, under a name such as `adapter esko`. */
export type Rights = AccessChanged['entries'];

/** One run of `kulkutie access`. It may run while the log is away, so it leaves a note for routing to record. */
export interface AccessNote {
  readonly by: string;
  readonly changedAt: string;
  readonly before: Rights;
  readonly after: Rights;
}

/** Single sign-on, which the log has beside the file's holders. */
export type LoggedSignOn = SignOn & { readonly roles: Settings['oidcRoles'] };
const SIGN_ON = 'sign-on';

/** It shows that a key has changed, and is of no use in guessing a token. */
export const fingerprintOf = (proof: string): string => hash('sha256', proof).slice(0, 8);

const notesFileOf = (accessFile: string): string => `${accessFile}.changes`;

export function rightsOf({ platformKey, adapters, subscribers, tokens }: Access): Rights {
  const named = Object.entries({ adapter: adapters, subscriber: subscribers, token: tokens }).flatMap(
    ([type, list]) => list.map(({ name, ...rights }) => [`${type} ${name}`, rights]),
  );
  const json = JSON.stringify(
    { platform: { publicKey: platformKey }, ...Object.fromEntries(named) },
    (_, value: unknown) =>
      typeof value === 'string' && /^(U[A-Z2-7]{55}|[\da-f]{64})$/i.test(value)
        ? fingerprintOf(value)
        : value,
  );
  return JSON.parse(json) as Rights;
}

export function noteChange(accessFile: string, before: Access | undefined, after: Access, by: string): void {
  const note: AccessNote = {
    by,
    changedAt: new Date().toISOString(),
    before: before ? rightsOf(before) : {},
    after: rightsOf(after),
  };
  // It starts a line of its own, also after one that a crash has cut short.
  appendFileSync(notesFileOf(accessFile), `\n${JSON.stringify(note)}`, { flush: true });
}

export function readNotes(accessFile: string): AccessNote[] {
  if (!existsSync(notesFileOf(accessFile))) return [];
  return readFileSync(notesFileOf(accessFile), 'utf8')
    .split('\n')
    .flatMap((line) => {
      try {
        return [JSON.parse(line) as AccessNote];
      } catch {
        // Its change is still recorded, with no author.
        return [];
      }
    });
}

const latestOf = (logged: readonly AccessChanged[]): Map<string, Rights[string]> =>
  new Map(logged.flatMap(({ entries }) => Object.entries(entries)));

/** Who can be named, by the log's own record. Its tokens have fingerprints in place of hashes. */
export function callersIn(logged: readonly AccessChanged[]): { signOn?: LoggedSignOn; tokens: Token[] } {
  const known = latestOf(logged);
  const tokens = [...known].flatMap(([name, rights]) =>
    rights && name.startsWith('token ') ? ({ ...rights, name: name.slice(6) } as Token) : [],
  );
  return { signOn: (known.get(SIGN_ON) ?? undefined) as LoggedSignOn | undefined, tokens };
}

/** What the log lacks, given what it has, the notes, and the file as it is now. */
export function unrecordedChanges(
  logged: readonly AccessChanged[],
  notes: readonly AccessNote[],
  now: Rights,
  signOn?: LoggedSignOn,
): AccessChanged[] {
  const known = latestOf(logged);
  const done = new Set(logged.map(({ changedAt }) => changedAt));
  const changes: AccessChanged[] = [];
  const moveTo = (holders: Rights, author?: Pick<AccessNote, 'by' | 'changedAt'>): void => {
    const rights: Rights = { ...holders, [SIGN_ON]: signOn ?? null };
    const entries = [...new Set([...known.keys(), ...Object.keys(rights)])]
      .map((name) => [name, rights[name] ?? null] as const)
      .filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(known.get(name) ?? null));
    for (const [name, value] of entries) known.set(name, value);
    if (entries.length > 0) changes.push({ ...author, entries: Object.fromEntries(entries) });
  };
  const fresh = notes.slice(notes.findLastIndex(({ changedAt }) => done.has(changedAt)) + 1);
  for (const { by, changedAt, before, after } of fresh) {
    if (JSON.stringify(before) === JSON.stringify(after)) continue;
    moveTo(before);
    moveTo(after, { by, changedAt });
  }
  moveTo(now);
  return changes;
}
