import { kindOfType, type LogEvent, type Rejection, REJECTIONS, subjects } from '@kulkutie/contracts';
import { factsOf, matchRules, type Rules } from '@kulkutie/routing-rules';

export interface Address {
  readonly destination: string;
  readonly subject: string;
}

/** Where an accepted, derived or rejected event goes. */
export function addressesOf(event: LogEvent, rules: Rules): Address[] {
  const kind = kindOfType(event.type);
  if (!kind)
    return [{ destination: REJECTIONS, subject: subjects.rejected((event.data as Rejection).sender) }];
  const facts = factsOf(kind, event.data);
  return matchRules(rules, facts).map(({ destination }) => ({
    destination,
    subject: subjects.out(destination, kind, facts.station, facts.train),
  }));
}
