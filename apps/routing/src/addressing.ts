import { REJECTED, type Rejection, REJECTIONS, subjects } from '@kulkutie/contracts';
import { kindOfType } from '@kulkutie/kinds';
import { type StoredEvent, unseal } from '@kulkutie/event-log';
import { type Outgoing, outgoing } from '@kulkutie/nats';
import { factsOf, matchRules, type Rules, withholdsText, withoutFreeText } from '@kulkutie/routing-rules';

/** An event that is parsed and encoded once, for all its destinations. */
export interface Addressed {
  readonly event: StoredEvent;
  readonly time: number;
  /** By destination. `rule` is the number of its first rule that matches, or 0 if it needs none. */
  readonly copies: ReadonlyMap<string, Copy>;
}

export interface Copy extends Outgoing {
  readonly rule: number;
}

/** Where an accepted, derived or rejected event goes. Undefined for any other, and for what was imported. */
export function address(stored: StoredEvent, rules: Rules): Addressed | undefined {
  const kind = kindOfType(stored.type);
  if (stored.imported || (!kind && stored.type !== REJECTED)) return undefined;
  const event = unseal(stored);
  const whole = outgoing(stored, event);
  const copies = new Map<string, Copy>();
  if (kind) {
    const facts = factsOf(kind, event.data);
    for (const { destination, rule } of matchRules(rules, facts)) {
      const { payload, headers } = withholdsText(rules, destination, kind)
        ? outgoing(stored, event, JSON.stringify(withoutFreeText(kind, event.data)))
        : whole;
      const list = rules.destinations.find(({ name }) => name === destination)?.rules ?? [];
      const subject = subjects.out(destination, kind, facts.station, facts.train);
      copies.set(destination, {
        subject,
        payload,
        headers,
        rule: list.findIndex(({ name }) => name === rule) + 1,
      });
    }
  } else
    copies.set(REJECTIONS, {
      ...whole,
      subject: subjects.rejected((event.data as Rejection).sender),
      rule: 0,
    });
  return { event: stored, time: Date.parse(event.meta.time), copies };
}
