import { hash } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import type { AccessChanged } from '@kulkutie/contracts';
import type { Access } from './access';

/** Each holder's rights, under a name such as `adapter esko`. */
export type Rights = AccessChanged['entries'];

/** One run of `kulkutie access`. It may run while the log is away, so it leaves a note for routing to record. */
export interface AccessNote {
  readonly by: string;
  readonly changedAt: string;
  readonly before: Rights;
  readonly after: Rights;
}

const notesFileOf = (accessFile: string): string => `${accessFile}.changes`;

export function rightsOf({ platformKey, adapters, subscribers, tokens }: Access): Rights {
  const named = Object.entries({ adapter: adapters, subscriber: subscribers, token: tokens }).flatMap(
    ([type, list]) => list.map(({ name, ...rights }) => [`${type} ${name}`, rights]),
  );
  // A fingerprint shows that a key has changed, and is of no use in guessing a token.
  const json = JSON.stringify(
    { platform: { publicKey: platformKey }, ...Object.fromEntries(named) },
    (_, value: unknown) =>
      typeof value === 'string' && /^(U[A-Z2-7]{55}|[\da-f]{64})$/i.test(value)
        ? hash('sha256', value).slice(0, 8)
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

/** What the log lacks, given what it has, the notes, and the file as it is now. */
export function unrecordedChanges(
  logged: readonly AccessChanged[],
  notes: readonly AccessNote[],
  now: Rights,
): AccessChanged[] {
  const known = new Map(logged.flatMap(({ entries }) => Object.entries(entries)));
  const done = new Set(logged.map(({ changedAt }) => changedAt));
  const changes: AccessChanged[] = [];
  const moveTo = (rights: Rights, author?: Pick<AccessNote, 'by' | 'changedAt'>): void => {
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
