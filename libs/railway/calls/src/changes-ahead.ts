import type { TrackChange } from '@kulkutie/kinds';
import type { RowView, RunView } from './run-view';

/** With no word that the train has been there, it may just be late. */
const IN_DOUBT_MS = 30 * 60_000;

/** What someone who starts to listen must be told: the last of a run's changes for each row that is still ahead. */
export function changesAhead<Change extends TrackChange>(
  run: RunView<unknown>,
  changes: readonly Change[],
  now: number,
): Change[] {
  const isAhead = (row?: RowView<unknown>): boolean =>
    row !== undefined && !row.actualTime && now < Date.parse(row.expectedTime) + IN_DOUBT_MS;
  const last = run.calls.flatMap(({ callId, arrival, departure }) =>
    [isAhead(arrival) && 'ARRIVAL', isAhead(departure) && 'DEPARTURE'].map((type) =>
      changes.findLast((change) => change.callId === callId && change.appliesTo.some((one) => one === type)),
    ),
  );
  return changes.filter((change) => last.includes(change));
}
