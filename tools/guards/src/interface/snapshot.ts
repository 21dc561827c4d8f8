import { readFileSync, writeFileSync } from 'node:fs';
import { packageFile } from '@kulkutie/settings';

export const SNAPSHOT = packageFile('tools', 'guards', 'interface.snapshot.txt');

export const readChangelog = (): string => readFileSync(packageFile('CHANGELOG.md'), 'utf8');

export function readSnapshot(file: string): string[] {
  return readFileSync(file, 'utf8').split(/\r?\n/).filter(Boolean);
}

/** The facts of the first list that the second lacks. */
export function lacking(facts: readonly string[], others: readonly string[]): string[] {
  const known = new Set(others);
  return [...new Set(facts)].filter((fact) => !known.has(fact));
}

/** The recorded facts that no longer hold, but for those that the newest release's upgrade steps own up to. */
export function unannounced(
  recorded: readonly string[],
  current: readonly string[],
  changelog: string,
): string[] {
  const newest = changelog.split(/^## /m)[1] ?? '';
  const starts = [...newest.matchAll(/<!-- breaks: (.+?) -->/g)].map(([, start]) => `${start} `);
  return lacking(recorded, current).filter((fact) => !starts.some((start) => `${fact} `.startsWith(start)));
}

/** Records today's facts. A break that is not in the changelog stays recorded, so recording cannot hide it. */
export function record(file: string, current: readonly string[], changelog: string): string[] {
  const broken = unannounced(readSnapshot(file), current, changelog);
  writeFileSync(file, [...new Set([...current, ...broken])].sort().join('\n') + '\n');
  return broken;
}
