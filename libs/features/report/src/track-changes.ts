import type { Report, TrackChangeCounts } from '@kulkutie/api-types';
import type { TrackChange } from '@kulkutie/kinds';

export type Counted = Pick<TrackChange, 'stationCode' | 'change' | 'source'>;

export function countTrackChanges(changes: readonly Counted[]): Report['trackChanges'] {
  const byStation = new Map<string, Counted[]>();
  for (const change of changes) {
    const own = byStation.get(change.stationCode) ?? [];
    byStation.set(change.stationCode, own);
    own.push(change);
  }
  const stations = [...byStation]
    .map(([stationCode, own]) => ({ stationCode, ...countsOf(own) }))
    .sort((a, b) => b.total - a.total || a.stationCode.localeCompare(b.stationCode, 'fi'));
  return { ...countsOf(changes), stations };
}

function countsOf(changes: readonly Counted[]): TrackChangeCounts {
  const byCause = { ROUTE: 0, TIMETABLE: 0, OPERATOR: 0 };
  const byChange = { CHANGED: 0, RESTORED: 0, WITHDRAWN: 0, CONFIRMED: 0 };
  for (const { source = 'ROUTE', change } of changes) {
    byCause[source]++;
    byChange[change]++;
  }
  return { total: changes.length, byCause, byChange };
}
