import { alignCalls, callsOfRun, fits } from './align-calls';
import type { Calls, RowState } from './call-state';
import { callsFor } from './choose-call';
import { judgeStation } from './judge-station';
import { type Judgement, RULES_VERSION, type StationJudgement } from './judgement';
import { type Call, type Plan, ROW_TYPES } from './plan';
import { rowsOver } from './progress';
import { type RunState, withState } from './run-state';
import { followVersion } from './shown-track';
import { applySteps, outcomeOf, refOf, type RowStep } from './station-judgement';

/** Judges a version that has another shape than the one before it. */
export function judgeVersion(run: RunState, previous: Plan, plan: Plan, receivedAt: number): Judgement {
  let [state, stations] = followPlan(callsOfRun(run, previous), plan, receivedAt);
  const { strays = [] } = state;
  const homed = strays.filter((stray) => callsFor(plan, stray).length > 0);
  if (homed.length > 0) state = { ...state, strays: strays.filter((stray) => !homed.includes(stray)) };
  for (const stray of homed) {
    const [after, station] = judgeStation(state, plan, { ...stray, routeType: 'T' }, stray, {});
    const changes = station.changes?.map((change) => ({ ...change, routeSetAt: stray.routeSetAt }));
    [state, stations] = [
      after,
      [...stations, { ...station, reason: changes ? 'stop-added' : station.reason, changes }],
    ];
  }
  const { trainNumber, departureDate, version: timetableVersion } = plan;
  return withState(
    { rules: RULES_VERSION, trainNumber, departureDate, timetableVersion, stations },
    run,
    state,
  );
}

/** The calls under a version that miku never judged, as one that came by an import. That is history, so nothing is told. */
export function catchUp(state: Calls, plan: Plan): Calls {
  return fits(state, plan) ? state : followPlan(state, plan, Infinity, () => true)[0];
}

function followPlan(
  before: Calls,
  plan: Plan,
  receivedAt: number,
  over?: ReturnType<typeof rowsOver>,
): [Calls, StationJudgement[]] {
  const state = alignCalls(before, plan);
  const isOver = over ?? rowsOver(state, plan, receivedAt, Infinity);
  const planned = new Map(plan.calls.map((call) => [state.order[call.index], call]));
  const judged = new Map<Call, StationJudgement>();
  const calls = state.calls.map((known) => {
    const call = planned.get(known.id);
    const steps = ROW_TYPES.flatMap((type): RowStep[] => {
      const [row, shape] = [known[type], call?.[type]];
      if (!row) return [];
      if (!call || !shape) return [[type, { row: { ...row, stop: undefined }, reason: 'stop-cancelled' }]];
      return [[type, followVersion(row, shape, receivedAt, isOver(call, type))]];
    }).filter(([type, { row }]) => differs(row, known[type] as RowState));
    const moved = steps.filter(
      ([type, { row, change }]) => change ?? (row.stop && row.track !== known[type]?.track),
    );
    if (call && moved[0]) {
      const { stationCode } = call;
      const track = moved[0][1].row.track ?? '';
      judged.set(call, { stationCode, track, call: refOf(known, plan, call), ...outcomeOf(known, moved) });
    }
    return applySteps(known, steps);
  });
  return [{ ...state, calls }, plan.calls.flatMap((call) => judged.get(call) ?? [])];
}

function differs(row: RowState, before: RowState): boolean {
  return (Object.keys(row) as (keyof RowState)[]).some((key) => row[key] !== before[key]);
}
