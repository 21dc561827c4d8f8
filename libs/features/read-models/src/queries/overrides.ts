import type { OverrideInForce } from '@kulkutie/api-types';
import { DAY_MS } from '@kulkutie/basics';
import { lastRowOf } from '@kulkutie/calls';
import type { Override } from '@kulkutie/kinds';
import { keys } from '../keys';
import { dataOf, logged, type View } from '../view';
import type { RunName } from './run-events';
import { viewOfRun } from './run-views';

/** Older ones hold too, but their trains have long gone. */
const LOOK_BACK_MILLIS = 7 * DAY_MS;

/** The newest first. Whether one holds is miku's word, so one that it has yet to judge is not listed. */
export function overridesInForce(view: View, now: number): OverrideInForce[] {
  const seen = new Set<string>();
  return view.newest(keys.kind('override'), { from: now - LOOK_BACK_MILLIS, limit: 5000 }).flatMap((row) => {
    const override = logged<Override>(row);
    const run = viewOfRun(view, override);
    const calls = run?.calls.filter(({ stationCode }) => stationCode === override.stationCode) ?? [];
    const judged = view.effectsOf(row.seq).length > 0;
    const call = calls.length === 1 ? calls[0] : nearest(calls, override);
    if (!judged || !call || seen.has(call.callId)) return [];
    seen.add(call.callId);
    const { trackSource, over, cancelled } = lastRowOf(call);
    return override.action !== 'RELEASE' && trackSource === 'OPERATOR' && !over && !cancelled && !run?.deleted
      ? { ...override, call, basedOn: lastOverrides(view, override)[call.stationCode] }
      : [];
  });
}

/** By station, the event ID of the run's last override there. */
export function lastOverrides(view: View, { trainNumber, departureDate }: RunName): Record<string, string> {
  const rows = view.under(keys.train(trainNumber, departureDate, 'override'));
  return Object.fromEntries(rows.map((row) => [dataOf<Override>(row).stationCode, row.id]));
}

/** A later version may have moved the call from the time that the override named. */
function nearest(
  calls: readonly OverrideInForce['call'][],
  { scheduledTime = '' }: Override,
): OverrideInForce['call'] | undefined {
  const distance = ({ arrival, departure }: OverrideInForce['call']): number =>
    Math.abs(Date.parse((arrival ?? departure)?.scheduledTime ?? '') - Date.parse(scheduledTime));
  return calls.toSorted((a, b) => distance(a) - distance(b))[0];
}
