import { alignCalls, callsOfRun, fits } from './align-calls';
import { announcesAnything } from './announce';
import { type Calls, type CallState, isBacked, type RowState } from './call-state';
import { callsFor } from './choose-call';
import { type Occasion, withExpiry } from './expiry';
import { judgeStation } from './judge-station';
import { type Judgement, RULES_VERSION, type StationJudgement } from './judgement';
import { type Call, type Plan, ROW_TYPES, type RowType, sameShape } from './plan';
import { rowsOver } from './whereabouts';
import { evolve, type Run, type Version } from './run';
import { withState } from './run-state';
import { followVersion } from './shown-track';
import { applySteps, outcomeOf, refOf, type RowStep } from './station-judgement';

/** What a version does to the run that it comes to. Most only bring estimates, and get no judgement. */
export function judgeVersion(before: Run, version: Version, receivedAt: number): Judgement | undefined {
  if (!before.inForce || evolve(before, { version }) === before) return undefined;
  const [run, previous, plan] = [before.state, before.inForce.plan(), version.plan()];
  if (sameShape(previous.calls, plan.calls)) return undefined;
  const aligned = withStraysAtHome(alignCalls(callsOfRun(run, previous), plan), plan);
  const [state, stations] = followPlan(
    aligned,
    plan,
    receivedAt,
    rowsOver(aligned, plan, receivedAt, Infinity),
  );
  const { trainNumber, departureDate, version: timetableVersion } = plan;
  return withState(
    { rules: RULES_VERSION, trainNumber, departureDate, timetableVersion, stations },
    run,
    state,
  );
}

/** A version that moves only times may show that a train whose change expired is still to come. `run` has the version. */
export function judgeEstimates(run: Run, occasion: Occasion): Judgement | undefined {
  if (!run.inForce || !run.state.untold?.length) return undefined;
  const { trainNumber, departureDate, version: timetableVersion } = run.inForce.plan();
  const blank = {
    rules: RULES_VERSION,
    trainNumber,
    departureDate,
    timetableVersion,
    stations: [],
    state: {},
  };
  return announcesAnything(withExpiry(run, blank, occasion)) ? blank : undefined;
}

/** The calls under a version that miku never judged, as one that came by an import. That is history, so nothing is told. */
export function catchUp(state: Calls, plan: Plan): Calls {
  return fits(state, plan) ? state : followPlan(alignCalls(state, plan), plan, Infinity, () => true)[0];
}

/** Notes the routes that now have a call, in silence. The version then announces those that still stand. */
function withStraysAtHome(state: Calls, plan: Plan): Calls {
  const { strays = [] } = state;
  const homed = strays.filter((stray) => callsFor(plan, stray).length > 0);
  if (homed.length === 0) return state;
  return homed.reduce<Calls>(
    (calls, stray) =>
      judgeStation(calls, plan, { ...stray, routeType: stray.cancels ? 'C' : 'T' }, stray, {
        isSuperseded: () => true,
      })[0],
    { ...state, strays: strays.filter((stray) => !homed.includes(stray)) },
  );
}

function followPlan(
  state: Calls,
  plan: Plan,
  receivedAt: number,
  isOver: ReturnType<typeof rowsOver>,
): [Calls, StationJudgement[]] {
  const planned = new Map(plan.calls.map((call) => [state.order[call.index], call]));
  const judged = new Map<Call, StationJudgement>();
  const calls = state.calls.map((known) => {
    const call = planned.get(known.id);
    const steps = ROW_TYPES.flatMap((type): RowStep[] => {
      const [row, shape] = [known[type], call?.[type]];
      if (!row) return [];
      if (!call || !shape) return [[type, { row: { ...row, stop: undefined }, reason: 'stop-cancelled' }]];
      const opened = shape.stop && !row.stop ? withRouteIn(row, type, known) : row;
      return [
        [type, followVersion(opened, shape, receivedAt, isOver(call, type), isBacked(known, row.shown))],
      ];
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

/** A route into the train's origin set the departure alone. It goes for the arrival too once there is one. */
function withRouteIn(row: RowState, type: RowType, { DEPARTURE, left }: CallState): RowState {
  const route = type === 'ARRIVAL' && !left ? DEPARTURE?.route : undefined;
  return route && route.setAt >= (row.route?.setAt ?? -Infinity) ? { ...row, route } : row;
}

function differs(row: RowState, before: RowState): boolean {
  return (Object.keys(row) as (keyof RowState)[]).some((key) => row[key] !== before[key]);
}
