import { type Judgement, RULES_VERSION } from '@kulkutie/calls';
import { JUDGEMENT_TYPES } from '@kulkutie/contracts';
import type { StoredEvent } from '@kulkutie/event-log';
import { type Timetable, typeOfKind } from '@kulkutie/kinds';
import type { OutcomeDifference } from './difference';

type Run = Pick<Judgement, 'departureDate' | 'trainNumber'>;

const nameOf = ({ departureDate, trainNumber }: Run): string => `${departureDate} ${trainNumber}`;

/** The train runs that an earlier release has judged. Today's rules may rightly decide those otherwise. */
export class EarlierRules {
  private readonly runs = new Set<string>();

  take({ type, data }: StoredEvent): void {
    // A judgement begins with its rules' version, so few need parsing.
    const isJudgement = JUDGEMENT_TYPES.includes(type);
    if (isJudgement && !data.startsWith(`{"rules":${RULES_VERSION},`))
      this.runs.add(nameOf(JSON.parse(data) as Run));
    // Version 0.1.0 judged no timetable, and logged none with `latest`.
    if (type === typeOfKind('timetable') && !data.includes('"latest":'))
      this.runs.add(nameOf(JSON.parse(data) as Timetable));
  }

  mark(difference: OutcomeDifference): OutcomeDifference {
    const sides = difference.about === 'trackchange' ? [difference.recorded, difference.replayed] : [];
    const isEarlier = sides.some((side) => side !== null && this.runs.has(nameOf(side as Run)));
    return isEarlier ? { ...difference, newerRules: true } : difference;
  }
}
