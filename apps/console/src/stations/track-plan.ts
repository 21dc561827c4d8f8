import type { Call, CallRow, TrainHeading } from '@kulkutie/api-types';

export const NO_TRACK = '?';

/** A train on a track, from its arrival to its departure. */
export interface Stay {
  readonly train: TrainHeading;
  readonly track: string;
  readonly start: number;
  readonly end: number;
  /** `vacated` is where a changed train was planned to be. */
  readonly kind: 'planned' | 'changed' | 'vacated';
}

/** A track has several lanes where its stays would be drawn over each other. */
export interface TrackLanes {
  readonly track: string;
  readonly lanes: readonly (readonly Stay[])[];
}

const NATURAL = new Intl.Collator('en', { numeric: true });

const trackOf = (track: string | null): string => track ?? NO_TRACK;

function staysOfRow(train: TrainHeading, row: CallRow): Stay[] {
  const at = Date.parse(row.expectedTime);
  const stay = { train, start: at, end: at };
  const shown: Stay = { ...stay, track: trackOf(row.shownTrack), kind: row.changed ? 'changed' : 'planned' };
  return row.changed && row.plannedTrack
    ? [shown, { ...stay, track: trackOf(row.plannedTrack), kind: 'vacated' }]
    : [shown];
}

function staysOfCall(call: Call & TrainHeading): Stay[] {
  const byTrack = new Map<string, Stay>();
  const rows = [call.arrival, call.departure].filter((row): row is CallRow => row?.cancelled === false);
  for (const stay of call.cancelled ? [] : rows.flatMap((row) => staysOfRow(call, row))) {
    const key = `${stay.track} ${stay.kind === 'vacated'}`;
    const arrival = byTrack.get(key) ?? stay;
    byTrack.set(key, {
      ...stay,
      start: arrival.start,
      kind: arrival.kind === 'changed' ? 'changed' : stay.kind,
    });
  }
  return [...byTrack.values()];
}

/** `drawnUntil` gives the time up to which a stay's bar and label reach. */
export function planTracks(
  calls: readonly (Call & TrainHeading)[],
  drawnUntil: (stay: Stay) => number,
): TrackLanes[] {
  const tracks = new Map<string, Stay[][]>();
  for (const stay of calls.flatMap(staysOfCall).sort((a, b) => a.start - b.start)) {
    const lanes = tracks.get(stay.track) ?? [];
    const free = lanes.find((lane) => lane.slice(-1).every((last) => drawnUntil(last) <= stay.start));
    if (free) free.push(stay);
    else tracks.set(stay.track, [...lanes, [stay]]);
  }
  return [...tracks]
    .map(([track, lanes]) => ({ track, lanes }))
    .sort(
      (a, b) =>
        Number(a.track === NO_TRACK) - Number(b.track === NO_TRACK) || NATURAL.compare(a.track, b.track),
    );
}
