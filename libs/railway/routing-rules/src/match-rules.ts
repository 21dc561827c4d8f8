import { definitionOf, type Kind } from '@kulkutie/kinds';
import { type Condition, factAskedBy } from './conditions';
import type { Facts } from './facts';
import { EVERYTHING, type Rule, type Rules } from './rules';

export interface Match {
  readonly destination: string;
  /** The name of the destination's first rule that matches. */
  readonly rule: string;
}

const BUILT_IN: Match = { destination: EVERYTHING, rule: 'built-in' };

/** Who gets an event. */
export function matchRules(rules: Rules, facts: Facts): Match[] {
  const matches = [BUILT_IN];
  if (facts.history) return matches;
  const former = facts.formerStations && { ...facts, stations: facts.formerStations };
  for (const { name, rules: own } of rules.destinations) {
    const firstFor = (event: Facts): Rule | undefined =>
      own.find(({ conditions }) => conditions.every((one) => holds(one, event)));
    const rule = firstFor(facts);
    if (rule && !(former && firstFor(former))) matches.push({ destination: name, rule: rule.name });
    else if (facts.addressees?.includes(name)) matches.push({ ...BUILT_IN, destination: name });
  }
  return matches;
}

/** Whether the rules keep an event's free text from a destination. */
export function withholdsText(rules: Rules, destination: string, kind: Kind): boolean {
  return (
    definitionOf(kind).withoutFreeText !== undefined &&
    rules.destinations.some(({ name, withhold }) => name === destination && withhold)
  );
}

/** An event's data as such a destination gets it. */
export function withoutFreeText(kind: Kind, data: unknown): unknown {
  return definitionOf(kind).withoutFreeText?.(data) ?? data;
}

function holds({ key, values, ranges }: Condition, facts: Facts): boolean {
  const fact = facts[factAskedBy(key)];
  if (fact === undefined) return false;
  if (typeof fact === 'object') return fact.some((one) => values.has(one));
  const text = String(fact);
  return (
    values.has(text) || ranges.some(([low, high]) => /^\d+$/.test(text) && +text >= low && +text <= high)
  );
}
