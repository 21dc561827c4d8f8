import type { Fault } from './fault';
import { isBlank, type Sent } from './values';
import { fault, pathOf, printable } from './wording';
import { isMarkup } from './wrappers';

export const MAX_UNKNOWN_FIELDS = 10;

/** A misspelt name would otherwise lose its field in silence. */
export function unknownField(path: string): Fault {
  return fault('UNKNOWN_FIELD', printable(path), 'is not a known field, and was left out');
}

/** Warns of each name once, however many of the objects have it. */
export function unknownFieldsIn(
  objects: readonly Sent[],
  known: ReadonlySet<string>,
  pathAt: (index: number) => string = () => '',
): Fault[] {
  const found = new Map<string, Fault>();
  objects.forEach((sent, index) => {
    for (const name in sent) {
      if (known.has(name) || found.has(name) || found.size >= MAX_UNKNOWN_FIELDS) continue;
      if (isBlank(sent[name]) || isMarkup(name)) continue;
      found.set(name, unknownField(pathOf(pathAt(index), name.slice(0, 60))));
    }
  });
  return [...found.values()];
}
