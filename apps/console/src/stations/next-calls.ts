import type { StationBoard } from '@kulkutie/api-types';
import { dueUntil, isLate } from '@kulkutie/calls';
import { type Line, linesOf } from '../screen/lines';
import { MINUTE } from '../time/helsinki';

const ROWS = 10;
// With no word that a train has left, it stays for a moment after its time, as on a platform.
const LINGER = 2 * MINUTE;
// A late or cancelled train is the one that people look for.
const LINGER_IN_TROUBLE = 5 * MINUTE;

export function isShown({ call, row }: Line, moment: number): boolean {
  if (row.over) return moment <= Date.parse(row.actualTime ?? '');
  return moment <= dueUntil(call, row) + (isLate(row) || row.cancelled ? LINGER_IN_TROUBLE : LINGER);
}

export interface NextCalls {
  readonly lines: readonly Line[];
  /** The `from` of the page after this one. */
  readonly later: number;
}

/** One page of a display: from `from`, or else what has not left by `moment`. It never ends between calls of one time. */
export function nextCalls(
  board: StationBoard,
  side: 'arrival' | 'departure',
  moment: number,
  from?: number,
): NextCalls {
  const all = linesOf(board.calls, side)
    .map((line) => ({ ...line, at: Date.parse(line.row.scheduledTime) }))
    .filter((line) => (from === undefined ? isShown(line, moment) : line.at >= from));
  const lines = all.filter(({ at }) => at <= (all[ROWS - 1]?.at ?? Infinity));
  return { lines, later: Math.min(all[lines.length]?.at ?? Infinity, Date.parse(board.to)) };
}
