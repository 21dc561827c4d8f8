import { callAt, type Calls, type CallState, type RowState } from './call-state';
import { inheritRow, locate } from './inherited';
import { matchCalls } from './match-calls';
import { type Call, type Plan, ROW_TYPES, type RowShape, sameCallShape } from './plan';
import { hasCalls, type RunState } from './run-state';
import { newRow } from './shown-track';

/** Past this many dropped calls, a new call takes the place of one, so that a version's cost does not grow for ever. */
const MAX_DROPPED_CALLS = 200;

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
  if (fits(state, plan)) return state;
  const { matched, shift } = matchCalls(state.calls, plan);
  const calls = state.calls.map((call) => shifted(call, shift));
  const inUse = new Set([
    ...state.order,
    ...[...matched.values()].map(({ id }) => id),
    state.lastMatch?.call,
  ]);
  const spare = calls.filter(({ id }) => !inUse.has(id)).slice(MAX_DROPPED_CALLS);
  const order = plan.calls.map((call) => {
    const known = matched.get(call.index) ?? {
      id: spare.pop()?.id ?? calls.length,
      stationCode: call.stationCode,
    };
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

/** Whether the state is that of this version, or of one that differs only in estimates. */
export function fits(state: Calls, plan: Plan): boolean {
  const fitsCall = (call: Call): boolean => {
    const known = callAt(state, call.index);
    const lacksRow = (call.ARRIVAL && !known.ARRIVAL) || (call.DEPARTURE && !known.DEPARTURE);
    return !lacksRow && sameCallShape(known, call);
  };
  return state.order.length === plan.calls.length && plan.calls.every(fitsCall);
}

/**
 * A train that is extended from its terminus leaves from the track that it was routed to, and a call's override goes
 * for its new row. That row is no stop until its version is judged.
 */
function withEveryRow(known: CallState, call: Call): CallState {
  const other = known.ARRIVAL ?? known.DEPARTURE;
  const added = (shape: RowShape): RowState => {
    const override = other?.override && { track: other.override.track };
    return other ? { ...newRow(shape), stop: undefined, override } : newRow(shape);
  };
  let state = known;
  if (call.ARRIVAL && !known.ARRIVAL) state = { ...state, ARRIVAL: added(call.ARRIVAL) };
  if (call.DEPARTURE && !known.DEPARTURE) {
    const row = added(call.DEPARTURE);
    const route = known.ARRIVAL?.planned === row.planned ? known.ARRIVAL?.route : undefined;
    state = { ...state, DEPARTURE: { ...row, route } };
  }
  return state;
}

/** A call that is off the timetable moves with its train, so that its time still tells which visit it is. */
function shifted(call: CallState, shift: number): CallState {
  const move = (row?: RowState): RowState | undefined => row && { ...row, at: row.at + shift };
  return shift === 0 ? call : { ...call, ARRIVAL: move(call.ARRIVAL), DEPARTURE: move(call.DEPARTURE) };
}
