import { type Element, type ElementKind, type ElementRegister, keysOf } from '@kulkutie/kinds';
import { FactList } from './fact-list';
import type { FactStore } from './fact-store.port';

/** An entry with no element has moved to another key. */
interface Entry {
  readonly id: string;
  readonly element?: Element;
}

const BY_ID = new FactList<Element>('element:');
const BY_KEY = new FactList('name:', (entries: Entry[]) =>
  [...new Map(entries.map(({ id, element }) => [id, element])).values()].flatMap((element) => element ?? []),
);
const KINDS = new FactList<true>('kind:');

export function learnElement(store: FactStore, element: Element, position: string): void {
  const { id, kind } = element;
  const keys = keysOf(element);
  const old = BY_ID.lastBefore(store, id, position);
  for (const key of old ? keysOf(old) : []) if (!keys.includes(key)) BY_KEY.add(store, key, position, { id });
  for (const key of keys) BY_KEY.add(store, key, position, { id, element });
  BY_ID.add(store, id, position, element);
  if (!knowsKind(store, kind, position)) KINDS.add(store, kind, position, true);
}

export function knowsKind(store: FactStore, kind: ElementKind, position: string): boolean {
  return KINDS.lastBefore(store, kind, position) ?? false;
}

/** The register as it stood before a position. */
export function registerAt(store: FactStore, position: string): ElementRegister {
  return {
    get: (id) => BY_ID.lastBefore(store, id, position),
    under: (key) => BY_KEY.before(store, key, position),
  };
}
