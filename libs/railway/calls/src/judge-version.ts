import { callAt, type Calls, callsInOrder, type CallState, type RowState } from './call-state';
import { callsFor } from './choose-call';
import { inheritRow, locate } from './inherited';
import { judgeStation } from './judge-station';
import { type Judgement, RULES_VERSION, type StationJudgement } from './judgement';
import { matchCalls } from './match-calls';
import { type Call, type Plan, ROW_TYPES, sameShape } from './plan';
import { rowsOver } from './progress';
import { hasCalls, type RunState, withState } from './run-state';
import { followVersion, newRow } from './shown-track';
import { applySteps, outcomeOf, refOf, type RowStep } from './station-judgement';

/** The run's calls as they stand. Until a judgement has logged them, they are those of this version. */
export function callsOfRun(run: RunState, plan: Plan): Calls {
  if (hasCalls(run)) return run;
  const inherited = locate(run.inherited ?? [], plan);
  const calls = plan.calls.map((call): CallState => {
    const known = inherited.get(call.index);
    const [ARRIVAL, DEPARTURE] = ROW_TYPES.map((type) => {
      const row = call[type] && newRow(call[type]);
      return row && known ? inheritRow(row, known[type]) : row;
    });
    return { id: call.index, stationCode: call.stationCode, ARRIVAL, DEPARTURE, left: known?.left };
  });
  const routed = calls.flatMap(({ id, ...call }) =>
    ROW_TYPES.flatMap((row) => (call[row]?.matchedAt ? { call: id, row, at: call[row].matchedAt } : [])),
  );
  return { calls, order: calls.map(({ id }) => id), lastMatch: routed.at(-1) };
}

/** Gives each call of a version its identity and its state, and moves no track. */
export function alignCalls(state: Calls, plan: Plan): Calls {
  if (sameShape(callsInOrder(state), plan.calls) && hasEveryRow(state, plan)) return state;
  const matched = matchCalls(state.calls, plan);
  const calls = [...state.calls];
  const order = plan.calls.map((call) => {
    const known = matched.get(call.index) ?? { id: calls.length, stationCode: call.stationCode };
    calls[known.id] = withEveryRow(known, call);
    return known.id;
  });
  const isSameOrder = order.length === state.order.length && order.every((id, at) => id === state.order[at]);
  return {
    calls,
    order: isSameOrder ? state.order : order,
    lastMatch: state.lastMatch,
    strays: state.strays,
  };
}

function hasEveryRow(state: Calls, plan: Plan): boolean {
  return plan.calls.every((call) =>
    ROW_TYPES.every((type) => !call[type] || callAt(state, call.index)[type]),
  );
}

/** A train that is extended from its terminus leaves from the track that it was routed to. */
function withEveryRow(known: CallState, call: Call): CallState {
  let state = known;
  if (call.ARRIVAL && !known.ARRIVAL) state = { ...state, ARRIVAL: newRow(call.ARRIVAL) };
  if (call.DEPARTURE && !known.DEPARTURE) {
    const row = newRow(call.DEPARTURE);
    const route = known.ARRIVAL?.planned === row.planned ? known.ARRIVAL?.route : undefined;
    state = { ...state, DEPARTURE: { ...row, route } };
  }
  return state;
}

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
  const fits = sameShape(callsInOrder(state), plan.calls) && hasEveryRow(state, plan);
  return fits ? state : followPlan(state, plan, Infinity, () => true)[0];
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
