import type { Delivery } from '@kulkutie/api-types';
import {
  ALL,
  type Deliveries,
  type LogEvent,
  REJECTED,
  type Rejection,
  REJECTIONS,
  type Send,
} from '@kulkutie/contracts';
import { type Kind, kindOfType } from '@kulkutie/kinds';
import {
  factsOf,
  type Match,
  matchRules,
  matchRulesOf010,
  type Rules,
  withholdsText,
} from '@kulkutie/routing-rules';

/** Routing's record whose range for a destination ends at an event, or next after it. */
export interface DeliveryRecord {
  readonly record: Deliveries;
  readonly recordedAt: string;
  /** The event is within the range, and not before it. */
  readonly covers: boolean;
  readonly skipped?: string;
  /** What the record says of this very event. */
  readonly send?: Omit<Send, 'id'>;
}

export interface RoutingEvidence {
  readonly imported: boolean;
  /** The rules in force at the event. */
  readonly rules?: { readonly version: number; readonly rules: Rules };
  /** For `all`, `REJECTIONS` and each destination of the rules. */
  readonly records: ReadonlyMap<string, DeliveryRecord | undefined>;
  subscribersOf(destination: string): Delivery['subscribers'];
}

const NO_RULES: Rules = { destinations: [] };

/** Who was told of an event. Today's matcher only foresees what routing has not dealt with yet. */
export function deliveriesOf(event: LogEvent, evidence: RoutingEvidence): Delivery[] {
  const { records, imported, rules: { rules = NO_RULES, version } = {} } = evidence;
  if (event.type === REJECTED) {
    const destination = `rejected.${(event.data as Rejection).sender}`;
    return [{ destination, ...outcome(records.get(REJECTIONS), imported) }];
  }
  const kind = kindOfType(event.type);
  if (kind === undefined) return [];
  return matchesOf(kind, event.data, rules, records).map(({ destination, rule }) => {
    const fate = outcome(records.get(destination), imported);
    return {
      destination,
      ...(destination !== ALL && { rule, rulesVersion: version }),
      ...fate,
      ...(withholdsText(rules, destination, kind) && { withheld: 'freeText' as const }),
      ...(fate.status === 'sent' && { subscribers: evidence.subscribersOf(destination) }),
    };
  });
}

function matchesOf(kind: Kind, data: unknown, rules: Rules, records: RoutingEvidence['records']): Match[] {
  const toAll = records.get(ALL);
  const matches = rules.destinations.flatMap((destination) => {
    const { name } = destination;
    const own = records.get(name);
    if (own?.send)
      return { destination: name, rule: destination.rules[own.send.rule - 1]?.name ?? 'built-in' };
    // A record that `all` got the event also settles it for the others, but for those that were behind.
    const settling = own ?? (toAll && !Object.hasOwn(toAll.record.behind ?? {}, name) ? toAll : undefined);
    const only = { destinations: [destination] };
    if (!settling) return matchRules(only, factsOf(kind, data)).slice(1);
    const isOld = (own?.covers ? own : (toAll ?? settling)).record.events === undefined;
    return isOld ? matchRulesOf010(only, kind, data).slice(1) : [];
  });
  return [{ destination: ALL, rule: 'built-in' }, ...matches];
}

function outcome(found: DeliveryRecord | undefined, imported: boolean): Omit<Delivery, 'destination'> {
  const isOnRecord = found?.covers && (found.send !== undefined || found.record.events === undefined);
  if (!isOnRecord) return { status: imported ? 'imported' : 'pending' };
  const { recordedAt, skipped, send } = found;
  if (skipped) return { status: 'skipped', reason: skipped, recordedAt };
  return {
    status: 'sent',
    recordedAt,
    sentAt: send?.at === undefined ? undefined : new Date(send.at).toISOString(),
  };
}
