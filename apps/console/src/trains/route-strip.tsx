import { type Conflict, type RouteSet, type Section, sectionsOf } from '@kulkutie/kinds';
import { Badge } from '../ui/badge';
import { worstOverlap } from './reading';
import { nameOfTrack } from './track';
import type { ReactNode } from 'react';
import './route-strip.css';

const TYPES = {
  T: { tone: 'good', name: 'Train route' },
  S: { tone: 'info', name: 'Shunting' },
  C: { tone: 'plain', name: 'Cancelled' },
} as const;

// A line of the ticker has room for a route's start and end.
const COMPACT_ENDS = 4;

export function RouteType({ type }: { type: RouteSet['routeType'] }): ReactNode {
  return <Badge tone={TYPES[type].tone}>{TYPES[type].name}</Badge>;
}

interface Props {
  route: RouteSet;
  conflicts?: readonly Conflict[];
  compact?: boolean;
}

/** A route's sections in order, as on a signaller's panel. */
export function RouteStrip({ route, conflicts = [], compact }: Props): ReactNode {
  const all = sectionsOf(route);
  const left = all.length - 2 * COMPACT_ENDS;
  const sections: Section[] =
    compact && left > 1 ? all.toSpliced(COMPACT_ENDS, left, { sectionId: `+${left}` }) : all;
  const overlaps = conflicts.flatMap((conflict) => conflict.overlaps);
  let lastStation: string | undefined;
  return (
    <ol className={`strip type-${route.routeType}${compact ? ' compact' : ''}`} aria-label="Sections">
      {sections.map((section, nth) => {
        const { sectionId, stationInformation } = section;
        const { stationCode, commercialTrackId } = stationInformation ?? {};
        const isNewStation = stationCode !== undefined && stationCode !== lastStation;
        lastStation = stationCode ?? lastStation;
        const overlap = worstOverlap(section, overlaps);
        return (
          <li key={nth} className={overlap?.severity.toLowerCase()}>
            <span className="place">
              {(isNewStation || commercialTrackId) && stationCode}
              {commercialTrackId && <b> track {nameOfTrack(commercialTrackId)}</b>}
              {overlap && <em> {overlap.severity.toLowerCase()}</em>}
            </span>
            <span className="section">{sectionId ?? '–'}</span>
          </li>
        );
      })}
    </ol>
  );
}
