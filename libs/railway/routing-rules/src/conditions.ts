import {
  isStationCode,
  isTrainNumber,
  normaliseStationCode,
  normaliseTrainNumber,
  quote,
} from '@kulkutie/basics';
import { type Kind, KINDS } from '@kulkutie/kinds';
import {
  definitionOf,
  kindOfElementId,
  LIMITATIONS,
  normaliseElementId,
  RESTRICTION_STATES,
  TRACK_WORK_STATES,
} from '@kulkutie/kinds';
import type { Facts } from './facts';

interface ConditionType {
  readonly expected: string;
  /** The value as events spell it, or undefined if no event can have it. */
  readonly read: (text: string) => string | undefined;
}

function oneOf(choices: readonly string[]): ConditionType {
  return {
    expected: `one of ${choices.join(', ')}`,
    read: (text) => choices.find((choice) => choice.toLowerCase() === text.toLowerCase()),
  };
}

const TYPES = {
  kind: oneOf(KINDS),
  routeType: oneOf(['T', 'S', 'C']),
  clientSystem: {
    expected: 'one name, or a list such as [ESKO, MIPRO]',
    read: (text) => (text.includes(',') ? undefined : text.normalize('NFC').toUpperCase()),
  },
  station: {
    expected: 'a station code of up to 4 characters, or a list such as [HKI, PSL]',
    read: (text) => [normaliseStationCode(text)].find(isStationCode),
  },
  train: {
    expected: 'a train number, a rising range such as 8000-9999, or a list such as [1, 5]',
    read: (text) => [normaliseTrainNumber(text)].find(isTrainNumber),
  },
  commercialTrack: oneOf(['true', 'false']),
  severity: oneOf(['CONFLICT', 'NOTICE']),
  // A restriction's states are among these.
  state: oneOf(TRACK_WORK_STATES),
  restrictionType: oneOf(LIMITATIONS),
  operatingPoint: {
    expected: "an operating point's ID, such as 39.119274",
    read: (text) => [normaliseElementId(text)].find((id) => id && kindOfElementId(id) === 'operating-point'),
  },
} satisfies Record<
  Exclude<keyof Facts, 'stations' | 'formerStations' | 'history' | 'addressees'>,
  ConditionType
>;

export type ConditionKey = keyof typeof TYPES;
export const CONDITION_KEYS = Object.keys(TYPES) as ConditionKey[];

export function factAskedBy(key: ConditionKey): keyof Facts {
  return key === 'station' ? 'stations' : key;
}

/** Holds when the event's fact is one of the values, or a number within one of the ranges. */
export interface Condition {
  readonly key: ConditionKey;
  readonly values: ReadonlySet<string>;
  readonly ranges: readonly (readonly [low: number, high: number])[];
}

const RANGE = /^(\d{1,6})\s*[-–]\s*(\d{1,6})$/;

export function readCondition(
  key: ConditionKey,
  items: readonly { text: string; refuse: (why: string) => void }[],
): Condition {
  const values = new Set<string>();
  const ranges: [number, number][] = [];
  for (const { text, refuse } of items) {
    const [, low, high] = (key === 'train' && RANGE.exec(text)) || [];
    const value = TYPES[key].read(text);
    if (Number(low) <= Number(high)) ranges.push([Number(low), Number(high)]);
    else if (value !== undefined) values.add(value);
    else refuse(`is ${quote(text)}; it must be ${TYPES[key].expected}`);
  }
  return { key, values, ranges: ranges.sort((a, b) => a[0] - b[0] || a[1] - b[1]) };
}

/** Conditions that would silently keep out events that the rule asks for. */
export function conditionFaults(conditions: readonly Condition[]): { key: ConditionKey; why: string }[] {
  const named = conditions.find(({ key }) => key === 'kind')?.values ?? new Set();
  let possible: readonly Kind[] = KINDS;
  return conditions.flatMap(({ key }) => {
    const kinds = KINDS.filter((kind) => key === 'kind' || factAskedBy(key) in definitionOf(kind).facts);
    const only = `applies to ${kinds.join(', ')} only`;
    const lacking = KINDS.filter((kind) => named.has(kind) && !kinds.includes(kind));
    if (lacking.length > 0) return [{ key, why: `${only}; give ${lacking.join(', ')} a rule of its own` }];
    const left = possible.filter((kind) => kinds.includes(kind));
    if (left.length === 0)
      return [{ key, why: `${only}, so no event can meet all of this rule's conditions` }];
    possible = left;
    return [];
  });
}

/** Why a rule that asks for restrictions can get none: they have fewer states than track work. */
export function stateFault(conditions: readonly Condition[]): string | undefined {
  const valuesOf = (key: ConditionKey): ReadonlySet<string> | undefined =>
    conditions.find((condition) => condition.key === key)?.values;
  const states = valuesOf('state');
  const asks = valuesOf('kind')?.has('restriction') || valuesOf('restrictionType');
  if (!asks || !states?.size || RESTRICTION_STATES.some((state) => states.has(state))) return undefined;
  return `matches no restriction, whose states are ${RESTRICTION_STATES.join(', ')}; one in force is SENT`;
}
