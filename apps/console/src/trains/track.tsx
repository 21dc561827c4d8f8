import type { CallRow } from '@kulkutie/api-types';
import { normaliseTrack } from '@kulkutie/basics';
import { Link } from '../navigation/link';
import { paths } from '../navigation/paths';
import { wordsOf } from '../ui/wording';
import type { ReactNode } from 'react';

/** As passengers see it: `3`, where a timetable has `003`. */
export const nameOfTrack = (track: string | null): string => (track ? normaliseTrack(track) : '–');

const SOURCES = { ROUTE: 'a route', TIMETABLE: 'the timetable', OPERATOR: 'an operator' } as const;

/** Such as `Confirmed, from a route`. */
export const basisOf = ({ certainty, trackSource }: CallRow): string =>
  `${wordsOf(certainty)}, from ${SOURCES[trackSource]}`;

/** The shown track. A changed one stands out beside the planned one, and leads to its cause. */
export function Track({ row }: { row: CallRow }): ReactNode {
  if (!row.changed || !row.lastChange) {
    return (
      <span className={`track ${row.certainty.toLowerCase()}`} title={basisOf(row)}>
        {nameOfTrack(row.shownTrack)}
      </span>
    );
  }
  return <ChangedTrack from={row.plannedTrack} to={row.shownTrack} causedBy={row.lastChange.causedBy} />;
}

export function ChangedTrack(props: { from: string | null; to: string | null; causedBy: string }): ReactNode {
  const { from, to, causedBy } = props;
  return (
    <Link className="changed-track" to={paths.event(causedBy)} title="See what changed it">
      <span className="unseen">Track changed {from && 'from'}</span> {from && <s>{nameOfTrack(from)}</s>}{' '}
      <span className="unseen">to</span> <b className="track">{nameOfTrack(to)}</b>
    </Link>
  );
}
