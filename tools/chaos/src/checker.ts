import { compare, type Discrepancy } from '@kulkutie/simulator';
import type { DueEvent } from './expectation';

/** An event that was found in the log, in a stream or in the HTTP API. */
export interface Sighting {
  /** The HTTP API gives none. */
  readonly id?: string;
  readonly label: string;
}

export interface Evidence {
  readonly log: readonly Sighting[];
  /** By destination, with the rejections as one and the HTTP API as another. */
  readonly streams: ReadonlyMap<string, readonly Sighting[]>;
}

export interface Finding extends Discrepancy {
  /** `log`, or a destination. */
  readonly where: string;
}

/**
 * The log must hold each due event once, in its train's order. Each destination must hold its share
 * once, in exactly the log's order and under the log's IDs.
 */
export function findFaults(due: readonly DueEvent[], { log, streams }: Evidence): Finding[] {
  const findings = compare(due, log).map((found) => ({ where: 'log', ...found }));
  const logged = new Map(log.map(({ label, id }, place) => [label, { id, place }]));
  const placeOf = ({ label }: DueEvent): number => logged.get(label)?.place ?? log.length;

  for (const where of new Set([...streams.keys(), ...due.flatMap(({ goesTo }) => goesTo)])) {
    const share = due
      .filter(({ goesTo }) => goesTo.includes(where))
      .sort((a, b) => placeOf(a) - placeOf(b))
      .map(({ label }) => ({ label, lane: where }));
    const received = (streams.get(where) ?? []).map(({ id, label }) => {
      const isRenamed = id !== undefined && id !== (logged.get(label)?.id ?? id);
      return { label: isRenamed ? `${label}, under an ID that the log does not give it` : label };
    });
    for (const found of compare(share, received)) findings.push({ where, ...found });
  }
  return findings;
}
