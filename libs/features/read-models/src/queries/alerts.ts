import type { ListedChange, LoggedConflict } from '@kulkutie/api-types';
import type { Conflict, Override, TrackChange } from '@kulkutie/kinds';
import { requireRuns } from '../archived';
import { keys } from '../keys';
import { dataOf, type EventRow, logged, type Paging, type View } from '../view';

/** In the order in which they were announced. */
export function trackChangesOfTrain(view: View, date: string, train: string): TrackChange[] {
  requireRuns(view, date, date, train);
  return view.under(keys.train(train, date, 'trackchange')).map(dataOf<TrackChange>);
}

/** By when they were recorded. */
export function latestTrackChanges(view: View, query: Paging & { station?: string }): ListedChange[] {
  const key = query.station ? keys.kindAtStation('trackchange', query.station) : keys.kind('trackchange');
  const before = query.before && { ...query.before, time: query.before.recorded };
  return view
    .newest(key, { ...query, before })
    .map((row) => ({ ...logged<TrackChange>(row), override: overrideBehind(view, row) }));
}

/** A release gives the route's or the timetable's track back, so a change's `source` does not tell who caused it. */
export function overrideBehind(view: View, change: EventRow): ListedChange['override'] {
  const cause = view.one("SELECT data FROM events WHERE seq = @seq AND kind = 'override'", {
    seq: change.cause,
  });
  if (!cause) return undefined;
  const { action, author, reason } = dataOf<Override>(cause);
  return { action, author, reason };
}

export interface ConflictQuery extends Paging {
  readonly station?: string;
  readonly notification?: string;
  readonly severity?: string;
}

export function latestConflicts(view: View, query: ConflictQuery): LoggedConflict[] {
  const { station, notification, severity } = query;
  const wider = station ? keys.kindAtStation('conflict', station) : keys.kind('conflict');
  const where = `(@station IS NULL OR e.data ->> 'stationCode' = @station)
    AND (@severity IS NULL OR e.data ->> 'severity' = @severity)`;
  return view
    .newest(notification ? keys.notification(notification, 'conflict') : wider, query, where, {
      station,
      severity,
    })
    .map((row) => logged<Conflict>(row));
}
