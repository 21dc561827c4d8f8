import type { TrackChange } from '@kulkutie/kinds';
import { dueUntil } from './board';
import type { CallView, RowView, RunView } from './run-view';

/** With no word that the train has been there, it may just be late. */
const IN_DOUBT_MS = 30 * 60_000;

/** What someone who starts to listen must be told: the last of a run's changes for each row that is still ahead. */
export function changesAhead<Change extends TrackChange>(
  run: RunView<unknown>,
  changes: readonly Change[],
  now: number,
): Change[] {
  const isAhead = (call: CallView<unknown>, row?: RowView<unknown>): boolean =>
    row !== undefined &&
    !row.over &&
    now < Math.max(dueUntil(call, row), Date.parse(row.expectedTime) + IN_DOUBT_MS);
  // The next change is told from the last track that was sent.
  const sent = changes.filter(({ expired }) => !expired);
  const last = run.calls.flatMap((call) =>
    [isAhead(call, call.arrival) && 'ARRIVAL', isAhead(call, call.departure) && 'DEPARTURE'].map((type) =>
      sent.findLast(
        ({ callId, appliesTo }) => callId === call.callId && appliesTo.some((one) => one === type),
      ),
    ),
  );
  return changes.filter((change) => last.includes(change));
}
