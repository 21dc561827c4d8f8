import type { Condition } from './conditions';

/** The built-in destination. */
export const EVERYTHING = 'all';

export interface Rule {
  /** Its `name`, or else its number in the destination's list, from 1. */
  readonly name: string;
  /** All of them must hold, so a rule with none matches every event. */
  readonly conditions: readonly Condition[];
}

export interface Destination {
  readonly name: string;
  readonly description?: string;
  /** It gets its events without their free text, which can hold personal data. */
  readonly withhold?: 'freeText';
  readonly rules: readonly Rule[];
}

export interface Rules {
  /** In the file's order, without the built-in one. */
  readonly destinations: readonly Destination[];
}

export function destinationsOf(rules: Rules): string[] {
  return [EVERYTHING, ...rules.destinations.map(({ name }) => name)];
}

/** Comments, layout and the order of destinations, conditions and values make no difference. */
export function sameRules(a: Rules, b: Rules): boolean {
  return canonical(a) === canonical(b);
}

function canonical({ destinations }: Rules): string {
  const described = destinations.map(({ name, description, withhold, rules }) =>
    JSON.stringify(
      [name, description, withhold, rules.map((rule) => [rule.name, rule.conditions])],
      (_, value) => (value instanceof Set ? [...value].sort() : value),
    ),
  );
  return described.sort().join('\n');
}
