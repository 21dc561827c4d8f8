import { chooseCall } from './choose-call';
import { judgeRow, type RowVerdict, shownTrack } from './judge-row';
import type { Reason, RowChange, RowType, StationJudgement, TrackUse } from './judgement';
import type { Call, Plan, PlannedRow } from './plan';
import { recall, refOf } from './recall';
import type { Route } from './route';
import type { RunState } from './run-state';

/** Whether a later route, already at hand, replaces what this one does to a row. */
export type IsSuperseded = (callId: number, row: RowType) => boolean;

interface JudgedRow extends RowVerdict {
  readonly type: RowType;
  readonly planned: PlannedRow;
  readonly shown: string | null;
}

export function nothing({ stationCode, track, role }: TrackUse, reason: Reason): StationJudgement {
  return { stationCode, track, role, outcome: 'NOTHING', reason };
}

export function judgeStation(
  run: RunState,
  plan: Plan,
  route: Route,
  use: TrackUse,
  isSuperseded?: IsSuperseded,
): StationJudgement {
  if (plan.cancelled) return nothing(use, 'train-cancelled');
  const visits = plan.callsAt.get(use.stationCode);
  if (!visits) return nothing(use, 'not-on-timetable');
  const setAt = Date.parse(route.routeSetAt);
  const call = chooseCall(run, plan, use, setAt);
  if (!call) return nothing(use, 'no-departure');
  const known = recall(run, use.stationCode, visits, call);
  const ref = refOf(known?.ref.id ?? run.calls.length, visits, call);

  const open = rowsSetBy(use, call).filter((type) => type === 'DEPARTURE' || !known?.arrivalClosed);
  const rows = open.flatMap((type): JudgedRow[] => {
    const [planned, state] = [call[type], known?.[type]];
    // Case 13. A route with an equal time is later in the log, and wins.
    if (!planned || (state && route.routeSetAt < state.matchedAt)) return [];
    const verdict = judgeRow(planned, state?.announced, route, use.track);
    const { reason, change }: RowVerdict =
      verdict.change && isSuperseded?.(ref.id, type) ? { reason: 'superseded' } : verdict;
    return [{ reason, change, type, planned, shown: shownTrack(planned, state?.announced) }];
  });
  const [first] = rows;
  if (!first) return { ...nothing(use, open.length > 0 ? 'older-route' : 'arrival-closed'), call: ref };

  const changed = rows.find((row) => row.change);
  // Every route comes this way, and an object that begins with a spread is several times slower to make.
  return {
    stationCode: use.stationCode,
    track: use.track,
    role: use.role,
    outcome: changed?.change ?? 'NOTHING',
    reason: (changed ?? first).reason,
    call: ref,
    rows: rows.map((row) => row.type),
    latenessSeconds: Math.max(0, setAt - first.planned.at) / 1000,
    underWay: (!run.underWay && (use.role === 'start' || call.index > 0)) || undefined,
    changes: changed && changesOf(rows),
  };
}

/** Cases 7 and 8. */
function rowsSetBy({ role }: TrackUse, { ARRIVAL: arrival, DEPARTURE: departure }: Call): RowType[] {
  // A train that is cancelled up to a station has its origin there.
  const isOrigin = !arrival || (arrival.cancelled && departure?.cancelled === false);
  if (role === 'start' || isOrigin) return ['DEPARTURE'];
  return departure?.track === arrival.track ? ['ARRIVAL', 'DEPARTURE'] : ['ARRIVAL'];
}

/** Rows that change alike share a message. Two rows of one route always share their planned track. */
function changesOf(rows: readonly JudgedRow[]): RowChange[] {
  const changes: RowChange[] = [];
  for (const { change, type, planned, shown } of rows) {
    if (!change) continue;
    const [earlier] = changes;
    if (earlier?.change === change && earlier.previousTrack === shown) {
      changes[0] = { ...earlier, appliesTo: [...earlier.appliesTo, type] };
    } else {
      const scheduledTime = new Date(planned.at).toISOString();
      changes.push({
        change,
        appliesTo: [type],
        scheduledTime,
        plannedTrack: planned.track,
        previousTrack: shown,
      });
    }
  }
  return changes;
}
