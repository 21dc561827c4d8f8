import { DAY_MS, words } from '@kulkutie/basics';
import { explain } from '@kulkutie/calls';
import type { EventLog } from '@kulkutie/event-log';
import { keys, type TrackChange } from '@kulkutie/kinds';
import { dataOf, type EventRow, type Span, type View } from '@kulkutie/read-models';
import { type Comparison, comparisonOf, type Entry, entryOf, type Place, placeKey } from './comparison';
import { pairUp } from './pair-up';
import { judgedAt, whyNot } from './reasons';
import type { TheirChange } from './their-changes';

/** Our announcements beside another platform's. A pair counts if either half is in the period. */
export async function compareChanges(
  view: View,
  log: EventLog,
  period: Required<Span>,
  changes: readonly TheirChange[],
): Promise<Comparison> {
  const isWithin = (told?: { at: number }): boolean =>
    !!told && told.at >= period.from && told.at < period.to;
  const places = new Map<string, { place: Place; theirs: { track: string; at: number }[] }>();
  const theirsAt = (place: Place): { track: string; at: number }[] => {
    const known = places.get(placeKey(place)) ?? { place, theirs: [] };
    return places.set(placeKey(place), known) && known.theirs;
  };
  for (const change of changes) theirsAt(change).push({ track: change.track, at: Date.parse(change.time) });
  for (const row of view.newest(keys.kind('trackchange'), { from: period.from - DAY_MS, limit: -1 })) {
    const change = dataOf<TrackChange>(row);
    if (isWithin(whenMade(row, change))) theirsAt(change);
  }

  const entries: Entry[] = [];
  for (const { place, theirs } of places.values()) {
    const moves = movesAt(view, place);
    const sent = moves.filter(({ isExpired }) => !isExpired);
    for (const [our, their] of pairUp(sent, theirs)) {
      if (!isWithin(our) && !isWithin(their)) continue;
      const told = our?.isUntimed ? { track: our.track } : our;
      if (our?.track === their?.track) {
        entries.push(entryOf(place, told, their));
        continue;
      }
      const judged = await judgedAt(view, log, place);
      const cause = our && judged.findLast(({ row, station }) => row.cause === our.cause && station.changes);
      const wasLate = moves.some(({ isExpired, track }) => isExpired && track === their?.track);
      const reason = words(
        cause && explain(cause.station),
        their && whyNot(view, place, judged, their),
        wasLate && 'It came too late to announce.',
      );
      entries.push(entryOf(place, told, their, reason));
    }
  }
  return comparisonOf(period, entries);
}

/** History that is fed in afterwards goes by its route's TimeStamp. A timetable version has none, so the call's time stands in. */
function whenMade(row: EventRow, { scheduledTime }: TrackChange): Pick<Move, 'at' | 'isUntimed'> {
  const at = row.happened !== null && row.recorded - row.happened > DAY_MS ? row.happened : row.recorded;
  const due = Date.parse(scheduledTime);
  return at - due > DAY_MS ? { at: due, isUntimed: true } : { at };
}

interface Move extends Pick<EventRow, 'cause'> {
  readonly track: string;
  readonly at: number;
  readonly isUntimed?: boolean;
  readonly isExpired: boolean;
}

/** A withdrawal or a confirmation leaves the track as it was, so it has no counterpart in their rows. */
function movesAt(view: View, { trainNumber, departureDate, stationCode }: Place): Move[] {
  return view.under(keys.train(trainNumber, departureDate, 'trackchange')).flatMap((row) => {
    const one = dataOf<TrackChange>(row);
    if (one.stationCode !== stationCode || !['CHANGED', 'RESTORED'].includes(one.change)) return [];
    return { track: one.track, ...whenMade(row, one), cause: row.cause, isExpired: one.expired === true };
  });
}
