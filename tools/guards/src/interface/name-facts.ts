import { readFileSync } from 'node:fs';
import * as contracts from '@kulkutie/contracts';
import { INPUT_KINDS, KINDS, typeOfKind } from '@kulkutie/kinds';
import { CONDITION_KEYS } from '@kulkutie/routing-rules';
import { packageFile, SETTINGS, variableOf } from '@kulkutie/settings';

const { jetStreams, SERVICES, subjects } = contracts;

function settingFacts(): string[] {
  return Object.entries<{ help: string; fallback?: string }>(SETTINGS).map(
    ([name, { fallback }]) => `setting ${variableOf(name)} defaults to ${fallback ?? 'nothing'}`,
  );
}

/** A name that is made by a function is shown with a letter for each of its parts. */
function patternsOf(names: object): string[] {
  return Object.values(names).map((name: string | ((...parts: string[]) => string)) =>
    typeof name === 'string' ? name : name('A', 'B', 'C', 'D'),
  );
}

function eventTypes(): string[] {
  const unpublished = Object.values<unknown>(contracts).filter(
    (value) => typeof value === 'string' && /^kulkutie\.\w+\.v\d+$/.test(value),
  );
  return [...KINDS.map(typeOfKind), ...(unpublished as string[])];
}

function packageFacts(): string[] {
  const manifest = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as Record<string, object>;
  return ['bin', 'exports'].flatMap((field) =>
    Object.keys(manifest[field] ?? {}).map((name) => `package ${field} ${name}`),
  );
}

/** The names that users write in settings, subjects, rules files and imports. */
export function nameFacts(): string[] {
  const each = (what: string, names: readonly string[]): string[] => names.map((name) => `${what} ${name}`);
  return [
    ...settingFacts(),
    ...packageFacts(),
    ...each('service', SERVICES),
    ...each('subject', patternsOf(subjects)),
    ...each('stream', patternsOf(jetStreams)),
    ...each('input kind', INPUT_KINDS),
    ...each('event type', eventTypes()),
    ...each('rule condition', CONDITION_KEYS),
  ];
}
