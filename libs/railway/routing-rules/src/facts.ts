import { definitionOf, type Kind, type RoutingFacts } from '@kulkutie/kinds';

export interface Facts extends RoutingFacts {
  readonly kind: Kind;
}

/** `data` is that of an accepted or derived event of this kind, so it is already checked and normalised. */
export function factsOf(kind: Kind, data: unknown): Facts {
  const readers = definitionOf(kind).facts;
  const facts: Facts & Record<string, unknown> = { kind };
  for (const name in readers) facts[name] = readers[name as keyof RoutingFacts]?.(data);
  return facts;
}
