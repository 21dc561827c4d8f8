import { isoTime } from '@kulkutie/basics';
import type { CallState } from './call-state';
import type { CallRef, RowChange, StationJudgement } from './judgement';
import { type Call, type Plan, type RowType, scheduledAt } from './plan';
import type { Step } from './shown-track';

export type RowStep = readonly [RowType, Step];

export function applySteps(before: CallState, steps: readonly RowStep[]): CallState {
  if (steps.length === 0) return before;
  const { id, stationCode, ARRIVAL, DEPARTURE, left } = before;
  const after = { id, stationCode, ARRIVAL, DEPARTURE, left } satisfies Record<keyof CallState, unknown>;
  for (const [type, { row }] of steps) after[type] = row;
  return after;
}

export function refOf({ id }: CallState, plan: Plan, call: Call): CallRef {
  const visits = plan.callsAt.get(call.stationCode) ?? [];
  const visit = visits.length > 1 ? { number: visits.indexOf(call) + 1, of: visits.length } : undefined;
  return { id, scheduledTime: isoTime(scheduledAt(call)), visit };
}

/** What the steps of one call's rows come to. There is at least one. */
export function outcomeOf(
  before: CallState,
  steps: readonly RowStep[],
): Pick<StationJudgement, 'outcome' | 'reason' | 'rows' | 'changes'> {
  const changed = steps.find(([, step]) => step.change);
  const [, { change, reason }] = changed ?? (steps[0] as RowStep);
  const rows = steps.map(([type]) => type);
  return {
    outcome: change ?? 'NOTHING',
    reason,
    rows,
    changes: changed && shareMessages(changesOf(before, steps)),
  };
}

function changesOf(before: CallState, steps: readonly RowStep[]): RowChange[] {
  return steps.flatMap(([type, { change, source, hidden, reason, row }]) => {
    if (!change) return [];
    return {
      change,
      plannedTrack: row.planned ?? null,
      previousTrack: before[type]?.shown ?? null,
      track: row.shown ?? before[type]?.shown,
      hidden,
      source,
      routeSetAt: reason === 'stop-added' && row.route ? isoTime(row.route.setAt) : undefined,
      appliesTo: [type],
      scheduledTime: isoTime(row.at),
    };
  });
}

/** A call's rows that change alike share a message. */
export function shareMessages(rows: RowChange[]): RowChange[] {
  const [first, second] = rows;
  if (!first || !second) return rows;
  const shared = { ...second, appliesTo: first.appliesTo, scheduledTime: first.scheduledTime };
  return JSON.stringify(shared) === JSON.stringify(first)
    ? [{ ...first, appliesTo: [...first.appliesTo, ...second.appliesTo] }]
    : rows;
}
