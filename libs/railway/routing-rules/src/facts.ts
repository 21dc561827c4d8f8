import { definitionOf, type Kind, type RoutingFacts, trainOfTimetableStream } from '@kulkutie/kinds';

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

/** A timetable version is large, and its stream names its train. So it is parsed only if a rule asks for its stations. */
export function factsOfStored(kind: Kind, { stream, data }: { stream: string; data: string }): Facts {
  if (kind !== 'timetable') return factsOf(kind, JSON.parse(data));
  let parsed: Facts | undefined;
  return {
    kind,
    train: trainOfTimetableStream(stream),
    history: data.includes('"latest":false'),
    get stations() {
      return (parsed ??= factsOf(kind, JSON.parse(data))).stations;
    },
  };
}
