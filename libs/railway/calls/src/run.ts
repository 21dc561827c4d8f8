import type { Timetable, TrackChange } from '@kulkutie/kinds';
import type { Judgement } from './judgement';
import { type Plan, planOf } from './plan';
import { NO_JUDGEMENTS, type RunState, stateAfter } from './run-state';

/** One version of a run's timetable. Most are replaced before anyone looks, so `plan` is made on demand. */
export interface Version extends Pick<Timetable, 'version' | 'latest'> {
  /** Its event's. */
  readonly id: string;
  readonly plan: () => Plan;
}

export type RunEvent<Change = TrackChange> =
  { readonly version: Version } | { readonly judgement: Judgement } | { readonly change: Change };

/** What a train run's events add up to. Miku judges by it, and `runView` shows it. */
export interface Run<Change = TrackChange> {
  /** It gives the times and the cancellations. */
  readonly inForce?: Version;
  /** It gives the tracks, until a judgement has logged them. */
  readonly opening?: Version;
  readonly state: RunState;
  readonly changes: readonly Change[];
}

export const NEW_RUN: Run<never> = { state: NO_JUDGEMENTS, changes: [] };

export function versionOf(
  { id, version, latest }: Omit<Version, 'plan'>,
  timetable: () => Timetable,
): Version {
  let [plan, read]: [Plan?, typeof timetable?] = [undefined, timetable];
  return {
    id,
    version,
    latest,
    plan() {
      // A timetable takes many times the memory of its plan, so it is let go.
      if (read) [plan, read] = [planOf(read()), undefined];
      return plan as Plan;
    },
  };
}

/** The one fold. Give each kind of event in log order. Judgements may start from any that holds the whole state. */
export function evolve<Change>(run: Run<Change>, event: RunEvent<Change>): Run<Change> {
  if ('change' in event) return { ...run, changes: [...run.changes, event.change] };
  if ('judgement' in event) {
    const state = stateAfter(run.state, event.judgement);
    return { ...run, state, opening: state.calls ? undefined : run.opening };
  }
  const { version } = event;
  // A lower version is ignored, and of two equal ones the later arrival wins. `latest` is validation's word on that.
  if (!(version.latest ?? version.version >= (run.inForce?.version ?? -Infinity))) return run;
  // A version with no `latest` was shown without being judged.
  const opening = version.latest ? (run.opening ?? version) : version;
  return { ...run, inForce: version, opening: run.state.calls ? undefined : opening };
}
