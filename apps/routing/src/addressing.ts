import { REJECTED, type Rejection, REJECTIONS, subjects } from '@kulkutie/contracts';
import { kindOfType } from '@kulkutie/kinds';
import { type StoredEvent, unseal } from '@kulkutie/event-log';
import { type Outgoing, outgoing } from '@kulkutie/nats';
import { factsOf, matchRules, type Rules } from '@kulkutie/routing-rules';

/** An event that is parsed and encoded once, for all its destinations. */
export interface Addressed {
  readonly event: StoredEvent;
  readonly time: number;
  readonly message: Omit<Outgoing, 'subject'>;
  /** By destination. */
  readonly subjects: ReadonlyMap<string, string>;
}

/** Where an accepted, derived or rejected event goes. Undefined for any other, and for what was imported. */
export function address(stored: StoredEvent, rules: Rules): Addressed | undefined {
  const kind = kindOfType(stored.type);
  if (stored.imported || (!kind && stored.type !== REJECTED)) return undefined;
  const event = unseal(stored);
  const to = new Map<string, string>();
  if (kind) {
    const facts = factsOf(kind, event.data);
    for (const { destination } of matchRules(rules, facts))
      to.set(destination, subjects.out(destination, kind, facts.station, facts.train));
  } else to.set(REJECTIONS, subjects.rejected((event.data as Rejection).sender));
  return { event: stored, time: Date.parse(event.meta.time), message: outgoing(stored, event), subjects: to };
}
