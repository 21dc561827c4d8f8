import { type Calls, type CallState, inFieldOrder } from './call-state';
import { inherit, type InheritedCall } from './inherited';
import type { Judgement, StateChange, Tally } from './judgement';

/** What a run's judgements add up to. It has no calls until one of them has needed the timetable. */
export interface RunState extends Tally, Omit<StateChange, 'whole'> {
  /** What version 0.1.0 had judged, until the calls take it over. */
  readonly inherited?: readonly InheritedCall[];
}

export const NO_JUDGEMENTS: RunState = { judgements: 0, caughtUp: false };

export function stateAfter(run: RunState, judgement: Judgement): RunState {
  const { whole, ...state } = judgement.state ?? {};
  if (whole) return { ...whole, ...state };
  const { judgements, caughtUp } = tallyAfter(run, judgement);
  if (!run.calls) return { judgements, caughtUp, inherited: inherit(run.inherited ?? [], judgement) };
  const calls = [...run.calls];
  for (const call of state.calls ?? []) calls[call.id] = call;
  const { order = run.order, lastMatch = run.lastMatch, strays = run.strays, untold = run.untold } = state;
  return { judgements, caughtUp, calls, order, lastMatch, strays, untold };
}

function tallyAfter(run: RunState, judgement: Judgement): Tally {
  const { routeType, timetableVersion, waited } = judgement;
  return {
    judgements: run.judgements + 1,
    caughtUp: run.caughtUp || (routeType !== undefined && timetableVersion !== undefined && !waited),
  };
}

/** Adds the state after a judgement to it: what has changed, or all of it if asked, or if the run had none. */
export function withState<Judged extends Judgement>(
  judgement: Judged,
  run: RunState,
  after: Calls,
  whole = !run.calls,
): Judged {
  const isNew = (call: CallState): boolean => whole || call !== run.calls?.[call.id];
  const changed = <Key extends keyof Calls>(key: Key): Calls[Key] | undefined =>
    whole || after[key] !== run[key] ? after[key] : undefined;
  const state: StateChange = {
    whole: whole ? tallyAfter(run, judgement) : undefined,
    calls: after.calls.filter(isNew).map(inFieldOrder),
    order: changed('order'),
    lastMatch: changed('lastMatch'),
    strays: changed('strays'),
    untold: whole ? (judgement.state?.untold ?? run.untold) : undefined,
  };
  return { ...judgement, state };
}

export function hasCalls(run: RunState): run is RunState & Calls {
  return run.calls !== undefined;
}
