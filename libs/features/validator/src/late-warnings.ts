import type { TimetableDays } from '@kulkutie/announcing';
import { type Fault, fault } from '@kulkutie/basics';
import { NEWS_MILLIS } from '@kulkutie/calls';
import type { RouteSet } from '@kulkutie/kinds';

/** By the clock and not the receipt, as a paused sender's routes grow old in its queue. */
export async function lateWarnings({ timeStamp }: RouteSet, days: TimetableDays): Promise<Fault[]> {
  const now = Date.now();
  if (now - Date.parse(timeStamp) <= NEWS_MILLIS || (await days.isHistory(now))) return [];
  const complaint = `is ${timeStamp}, over 30 minutes ago; a track change from it is not announced, unless the train is still to come`;
  return [fault('TOO_LATE_TO_ANNOUNCE', 'timeStamp', complaint)];
}
