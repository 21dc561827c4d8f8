import type { Override } from '@kulkutie/kinds';
import { callsOfRun } from './align-calls';
import { callAt, type RowState } from './call-state';
import { catchUp } from './judge-version';
import { type Judgement, RULES_VERSION } from './judgement';
import { type Call, type Plan, ROW_TYPES } from './plan';
import { rowsOver } from './whereabouts';
import type { Run } from './run';
import { withState } from './run-state';
import { overrideRow, releaseRow, type Step } from './shown-track';
import { applySteps, outcomeOf, refOf, type RowStep } from './station-judgement';

/** Validation has refused an override that names no call, or could mean two. */
function callNamedBy(plan: Plan, { stationCode, scheduledTime }: Override): Call | undefined {
  const at = Date.parse(scheduledTime ?? '');
  const visits = plan.callsAt.get(stationCode) ?? [];
  return visits.find(
    (call) => scheduledTime === undefined || ROW_TYPES.some((type) => call[type]?.at === at),
  );
}

/** An override goes for both rows of its call. */
export function judgeOverride(
  { state: run, inForce }: Run,
  override: Override,
  receivedAt: number,
): Judgement {
  const plan = inForce?.plan();
  if (!plan)
    throw new RangeError(`train ${override.trainNumber} has no timetable on ${override.departureDate}`);
  const call = callNamedBy(plan, override);
  if (!call) throw new RangeError(`train ${plan.trainNumber} has no such call at ${override.stationCode}`);
  const state = catchUp(callsOfRun(run, plan), plan);
  const before = callAt(state, call.index);
  const isOver = rowsOver(state, plan, receivedAt, Infinity);
  const steps = ROW_TYPES.filter((type) => before[type]).map((type): RowStep => {
    const row = before[type] as RowState;
    const releases = override.action === 'RELEASE';
    let step: Step = releases ? releaseRow(row) : overrideRow(row, override.track);
    if (isOver(call, type)) step = { row, reason: 'row-over' };
    return [type, step];
  });
  const { trainNumber, departureDate, version: timetableVersion } = plan;
  const station = {
    stationCode: call.stationCode,
    track: override.track ?? '',
    call: refOf(before, plan, call),
    ...outcomeOf(before, steps),
  };
  return withState(
    {
      rules: RULES_VERSION,
      trainNumber,
      departureDate,
      override: override.action,
      timetableVersion,
      stations: [station],
    },
    run,
    { ...state, calls: state.calls.with(before.id, applySteps(before, steps)) },
  );
}
