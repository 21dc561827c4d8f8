import { readFileSync, writeFileSync } from 'node:fs';
import { packageFile } from '@kulkutie/settings';

export const SNAPSHOT = packageFile('tools', 'guards', 'interface.snapshot.txt');

export function readSnapshot(file: string): string[] {
  return readFileSync(file, 'utf8').split(/\r?\n/).filter(Boolean);
}

/** The facts of the first list that the second lacks. */
export function lacking(facts: readonly string[], others: readonly string[]): string[] {
  const known = new Set(others);
  return [...new Set(facts)].filter((fact) => !known.has(fact));
}

/** Adds what is new and gives it. Nothing is ever taken out, so recording cannot hide a break. */
export function recordAdditions(file: string, current: readonly string[]): string[] {
  const recorded = readSnapshot(file);
  const added = lacking(current, recorded);
  writeFileSync(file, [...recorded, ...added].sort().join('\n') + '\n');
  return added;
}
