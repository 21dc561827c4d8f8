import { type Rejection, REJECTIONS } from '@kulkutie/contracts';
import { factsOf, matchRules, type Rules } from '@kulkutie/routing-rules';
import { type Mark, markOf, type Step } from '@kulkutie/simulator';

/** The name under which the HTTP API is checked, as if it were a destination of route sets. */
export const API = '(api)';

export interface DueEvent extends Mark {
  /** Destinations' names, `REJECTIONS` or `API`. */
  readonly goesTo: readonly string[];
}

type Origin = Pick<Rejection, 'sender' | 'msgId'>;

/** A faulty message is rightly rejected once for each copy of its payload that its queue stored. */
export function rejectionMark({ sender, msgId }: Origin, index: number, copy: number): Mark {
  const label = `rejection of ${sender}'s ${msgId}[${index}]`;
  return { label: copy === 1 ? label : `${label}, copy ${copy}`, lane: label };
}

export const impactMark = (id: string): Mark => ({ label: `impact ${id}`, lane: `impact ${id}` });

export const erasureMark = (id = ''): Mark => ({ label: `erasure of ${id}`, lane: `erasure of ${id}` });

/** What must come of the messages that JetStream has acknowledged. */
export class Expectation {
  readonly events: DueEvent[] = [];
  readonly counts = new Map<string, number>();

  private readonly impacts = new Set<string>();

  constructor(private readonly rules: Rules) {}

  add(steps: readonly Step[], origin: Origin, copies: number): void {
    for (const [index, { events, verdict }] of steps.entries()) {
      for (const { kind, data } of events) {
        const goesTo = matchRules(this.rules, factsOf(kind, data)).map(({ destination }) => destination);
        if (kind === 'routeset') goesTo.push(API);
        this.push({ ...markOf(kind, data), goesTo });
      }
      for (let copy = 1; verdict === 'rejected' && copy <= copies; copy++) {
        this.push({ ...rejectionMark(origin, index, copy), goesTo: [REJECTIONS] });
      }
    }
  }

  /** The simulator does not foresee impacts. Each that is logged must be there once, and be delivered like any event. */
  addImpact(id: string, data: unknown): void {
    if (this.impacts.has(id)) return;
    this.impacts.add(id);
    const goesTo = matchRules(this.rules, factsOf('impact', data)).map(({ destination }) => destination);
    this.push({ ...impactMark(id), goesTo });
  }

  /** The log keeps a notification that is erased. Its destinations must have the erasure in its place. */
  addErased(notification: { readonly id: string }): void {
    const goesTo = matchRules(this.rules, { kind: 'trackwork' }).map(({ destination }) => destination);
    this.push({ ...markOf('trackwork', notification), goesTo: [] });
    this.push({ ...erasureMark(notification.id), goesTo });
  }

  private push(event: DueEvent): void {
    this.events.push(event);
    for (const name of event.goesTo) this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
  }
}
