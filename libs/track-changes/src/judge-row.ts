import type { Reason, RowChange } from './judgement';
import type { PlannedRow } from './plan';
import type { Route } from './route';
import type { Announced } from './run-state';

export interface RowVerdict {
  readonly reason: Reason;
  readonly change?: RowChange['change'];
}

export function shownTrack(planned: PlannedRow, announced: Announced | undefined): string | null {
  return announced?.track ?? planned.track;
}

/** Cases 1 to 6 and 16, for a row that a T or C route is matched to. */
export function judgeRow(
  planned: PlannedRow,
  announced: Announced | undefined,
  route: Route,
  track: string,
): RowVerdict {
  if (planned.cancelled) return { reason: 'stop-cancelled' };
  if (!planned.commercialStop) return { reason: 'not-a-commercial-stop' };

  if (route.routeType === 'C') {
    if (announced?.track !== track || announced.routeEnd !== route.routeEnd)
      return { reason: 'nothing-to-withdraw' };
    return announced.withdrawn
      ? { reason: 'already-withdrawn' }
      : { change: 'WITHDRAWN', reason: 'route-cancelled' };
  }
  if (track === shownTrack(planned, announced)) {
    return announced?.withdrawn
      ? { change: 'CONFIRMED', reason: 'route-set-again' }
      : { reason: 'already-shown' };
  }
  if (track === planned.track) return { change: 'RESTORED', reason: 'planned-track-again' };
  return {
    change: 'CHANGED',
    reason: planned.track === null && !announced ? 'no-planned-track' : 'other-track',
  };
}
