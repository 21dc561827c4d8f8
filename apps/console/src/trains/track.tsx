import type { CallRow } from '@kulkutie/api-types';
import { normaliseTrack } from '@kulkutie/basics';
import type { TrackChange } from '@kulkutie/kinds';
import { useRead } from '../api/use-read';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { MINUTE } from '../time/helsinki';
import { basisOf, moveBehind, movesTrack } from './reading';
import type { ReactNode } from 'react';

/** As passengers see it: `3`, where a timetable has `003`. */
export const nameOfTrack = (track: string | null): string => (track ? normaliseTrack(track) : '–');

/** The shown track. A changed one stands out beside the planned one, and leads to its cause. */
export function Track({ row }: { row: CallRow }): ReactNode {
  const { changed, hidden, lastChange, certainty, trackSource } = row;
  return (
    <span className={`shown-track ${certainty.toLowerCase()}`} title={basisOf(row)}>
      {changed && lastChange ? (
        <Moved row={row} last={lastChange} />
      ) : (
        <span className={`track ${certainty.toLowerCase()}`}>{nameOfTrack(row.shownTrack)}</span>
      )}
      {certainty === 'WITHDRAWN' && !hidden && <Sign sign="?" means="withdrawn" />}
      {trackSource === 'OPERATOR' && <Sign sign="*" means="by an operator" />}
    </span>
  );
}

function Sign({ sign, means }: { sign: string; means: string }): ReactNode {
  return (
    <b role="img" aria-label={means}>
      {sign}
    </b>
  );
}

function Moved({ row, last }: { row: CallRow; last: TrackChange }): ReactNode {
  const tracks = { from: row.plannedTrack, to: row.shownTrack };
  return movesTrack(last) ? (
    <ChangedTrack {...tracks} causedBy={last.causedBy} />
  ) : (
    <MovedEarlier {...tracks} last={last} />
  );
}

interface Tracks {
  from: string | null;
  to: string | null;
}

function MovedEarlier({ last, ...tracks }: Tracks & { last: TrackChange }): ReactNode {
  const run = { date: last.departureDate, train: last.trainNumber };
  const { answer = [] } = useRead('/track-changes/{date}/{train}', run, MINUTE);
  return <ChangedTrack {...tracks} causedBy={(moveBehind(last, answer) ?? last).causedBy} />;
}

export function ChangedTrack({ from, to, causedBy }: Tracks & { causedBy: string }): ReactNode {
  return (
    <Link className="changed-track" to={paths.event(causedBy)} title="See what changed it">
      <span className="unseen">Track changed {from && 'from'}</span> {from && <s>{nameOfTrack(from)}</s>}{' '}
      <span className="unseen">to</span> <b className="track">{nameOfTrack(to)}</b>
    </Link>
  );
}
