import type { TrackChange } from '@kulkutie/kinds';
import { dateOf, minuteOf } from '../time/helsinki';
import { wordsOf } from '../ui/wording';

const BY = { ROUTE: '', TIMETABLE: ' · by a new timetable', OPERATOR: ' · by an operator' };

/** Which call a track change is about: `Departure, Wed 15 Jul 06:57`. */
export function callWordsOf({ appliesTo, scheduledTime, source = 'ROUTE' }: TrackChange): string {
  const day = dateOf(scheduledTime).replace(/ \d{4}$/, '');
  return `${wordsOf(appliesTo.join(' and '))}, ${day} ${minuteOf(scheduledTime)}${BY[source]}`;
}
