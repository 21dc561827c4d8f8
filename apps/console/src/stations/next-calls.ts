import type { CallRow, StationBoard } from '@kulkutie/api-types';
import { type BoardCall, type Line, linesOf } from '../screen/lines';
import { MINUTE } from '../time/helsinki';

const ROWS = 10;
// With no word that a train has left, it stays for a moment after its time, as on a platform.
const LINGER = 2 * MINUTE;
// A late train's time is less sure, and it is the one that people look for.
const LINGER_WHEN_LATE = 5 * MINUTE;

export function shownUntil({ scheduledTime, expectedTime, actualTime }: CallRow): number {
  if (actualTime) return Date.parse(actualTime);
  return Date.parse(expectedTime) + (expectedTime > scheduledTime ? LINGER_WHEN_LATE : LINGER);
}

/** Where a train comes from, or where it is heading. */
export function placeOf(call: BoardCall, side: 'arrival' | 'departure'): string | undefined {
  return side === 'arrival' ? (call.cameVia ?? call.origin) : (call.via ?? call.terminus);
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
    .map((line) => ({ ...line, at: Date.parse(line.row.expectedTime) }))
    .filter(({ row, at }) => (from === undefined ? shownUntil(row) >= moment : at >= from));
  const lines = all.filter(({ at }) => at <= (all[ROWS - 1]?.at ?? Infinity));
  return { lines, later: Math.min(all[lines.length]?.at ?? Infinity, Date.parse(board.to)) };
}
