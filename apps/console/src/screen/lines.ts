import type { CallRow, StationBoard } from '@kulkutie/api-types';
import { normaliseTrack } from '@kulkutie/basics';

export type BoardCall = StationBoard['calls'][number];

/** One train on a screen. */
export interface Line {
  readonly call: BoardCall;
  readonly row: CallRow;
  /** Absent if it is hidden or not known. */
  readonly track?: string;
  /** Where passengers may be waiting instead. */
  readonly oldTrack?: string;
}

/** By scheduled time, where people look for their train. A platform keeps the trains that were moved away from it, as their passengers stand there. */
export function linesOf(
  calls: Iterable<BoardCall>,
  side: 'arrival' | 'departure',
  platform?: string,
): Line[] {
  const lines = [...calls].flatMap((call) => {
    const row = call[side];
    if (!row) return [];
    const track = row.shownTrack ? normaliseTrack(row.shownTrack) : undefined;
    const former = [row.plannedTrack, ...(row.formerTracks ?? [])]
      .flatMap((name) => (name ? normaliseTrack(name) : []))
      .filter((name) => name !== track);
    const isElsewhere = platform !== undefined && platform !== track;
    if (isElsewhere && !former.includes(platform)) return [];
    return { call, row, track, oldTrack: track && (isElsewhere ? platform : former.at(-1)) };
  });
  return lines.sort(
    (a, b) =>
      a.row.scheduledTime.localeCompare(b.row.scheduledTime) || a.call.callId.localeCompare(b.call.callId),
  );
}
