import type { ListedChange } from '@kulkutie/api-types';
import { dateOf, minuteOf } from '../time/helsinki';
import { wordsOf } from '../ui/wording';

const BY = { ROUTE: '', TIMETABLE: ' · by a new timetable', OPERATOR: ' · by an operator' };

/** Which call a track change is about: `Departure, Wed 15 Jul 06:57`. */
export function callWordsOf({ appliesTo, scheduledTime, source = 'ROUTE', override }: ListedChange): string {
  const day = dateOf(scheduledTime).replace(/ \d{4}$/, '');
  const by = override
    ? ` · ${override.action === 'RELEASE' ? 'released by' : 'by'} ${override.author}${override.reason ? `: ${override.reason}` : ''}`
    : BY[source];
  return `${wordsOf(appliesTo.join(' and '))}, ${day} ${minuteOf(scheduledTime)}${by}`;
}
