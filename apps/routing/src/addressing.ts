import { REJECTED, type Rejection, REJECTIONS, subjects } from '@kulkutie/contracts';
import { kindOfType, type TrackChange } from '@kulkutie/kinds';
import { type StoredEvent, timeOf } from '@kulkutie/event-log';
import { type Outgoing, outgoing } from '@kulkutie/nats';
import {
  factsOfStored,
  matchRules,
  type Rules,
  withholdsText,
  withoutFreeText,
} from '@kulkutie/routing-rules';
import { type Place, placeOf } from './resume-point';

/** An event that is encoded once, for all its destinations. */
export interface Addressed {
  readonly event: Place;
  readonly time: number;
  readonly bytes: number;
  /** From then on only `all` gets it. */
  readonly expiresAt: number;
  /** By destination. `rule` is the number of its first rule that matches, or 0 if it needs none. */
  readonly copies: ReadonlyMap<string, Copy>;
}

export interface Copy extends Outgoing {
  readonly rule: number;
}

/** Where an accepted, derived or rejected event goes. Undefined for any other, and for what was imported. */
export function address(event: StoredEvent, rules: Rules): Addressed | undefined {
  const kind = kindOfType(event.type);
  if (event.imported || (!kind && event.type !== REJECTED)) return undefined;
  const whole = outgoing(event);
  const copies = new Map<string, Copy>();
  if (kind) {
    const facts = factsOfStored(kind, event);
    for (const { destination, rule } of matchRules(rules, facts)) {
      const message = withholdsText(rules, destination, kind)
        ? outgoing(event, JSON.stringify(withoutFreeText(kind, JSON.parse(event.data))))
        : whole;
      const list = rules.destinations.find(({ name }) => name === destination)?.rules ?? [];
      const subject = subjects.out(destination, kind, facts.station, facts.train);
      copies.set(destination, { ...message, subject, rule: list.findIndex(({ name }) => name === rule) + 1 });
    }
  } else {
    const { sender } = JSON.parse(event.data) as Rejection;
    copies.set(REJECTIONS, { ...whole, subject: subjects.rejected(sender), rule: 0 });
  }
  return {
    event: placeOf(event),
    time: timeOf(event),
    bytes: whole.payload.length,
    expiresAt: kind === 'trackchange' ? expiryOf(event) : Infinity,
    copies,
  };
}

function expiryOf({ data }: StoredEvent): number {
  const { expired, expiresAt } = JSON.parse(data) as TrackChange;
  return expired ? -Infinity : expiresAt ? Date.parse(expiresAt) : Infinity;
}
