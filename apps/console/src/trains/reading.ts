import type { Call, CallRow } from '@kulkutie/api-types';
import type { Overlap, Section, TrackChange } from '@kulkutie/kinds';
import { wordsOf } from '../ui/wording';

const SOURCES = { ROUTE: 'a route', TIMETABLE: 'the timetable' } as const;

/** Such as `Confirmed, from a route`. */
export function basisOf({ certainty, trackSource, hidden, overriddenRouteTrack }: CallRow): string {
  if (hidden) return 'Hidden by an operator';
  if (trackSource !== 'OPERATOR') return `${wordsOf(certainty)}, from ${SOURCES[trackSource]}`;
  return `Set by an operator${overriddenRouteTrack ? `; the route goes to ${overriddenRouteTrack}` : ''}`;
}

/** Whether one track cannot stand for both the arrival and the departure. */
export function hasTwoTracks({ arrival, departure }: Call): boolean {
  const traits = ['shownTrack', 'plannedTrack', 'hidden', 'certainty'] as const;
  return !!arrival && !!departure && traits.some((trait) => arrival[trait] !== departure[trait]);
}

/** Withdrawing and confirming leave the track where it was. */
export const movesTrack = ({ change }: TrackChange): boolean => change === 'CHANGED' || change === 'RESTORED';

/** Among a run's changes in log order, the one that gave the track that `last` withdraws or confirms. */
export function moveBehind(last: TrackChange, changes: readonly TrackChange[]): TrackChange | undefined {
  return changes.findLast(
    (each) =>
      movesTrack(each) &&
      each.track === last.track &&
      each.stationCode === last.stationCode &&
      (each.callId === last.callId || !each.callId || !last.callId) &&
      each.appliesTo.some((side) => last.appliesTo.includes(side)),
  );
}

export function worstOverlap(
  { sectionId, stationInformation }: Section,
  overlaps: readonly Overlap[],
): Overlap | undefined {
  const own = overlaps.filter(
    (each) =>
      each.sectionId === sectionId &&
      each.stationCode === (stationInformation?.stationCode ?? each.stationCode),
  );
  return own.find(({ severity }) => severity === 'CONFLICT') ?? own[0];
}
