import { DAY_MS, helsinkiDay, words } from '@kulkutie/basics';
import { type CallView, explain, planOf, type RowView } from '@kulkutie/calls';
import type { EventLog } from '@kulkutie/event-log';
import type { Timetable } from '@kulkutie/kinds';
import { dataOf, type EventRow, runsDated, type Span, type View, viewOfRun } from '@kulkutie/read-models';
import { type Comparison, comparisonOf, type Entry, entryOf, type Place } from './comparison';
import { type Judged, judgedAt, whyNot } from './reasons';

/** For calls that ended in the period: the track that our routes gave, beside that of the timetable's last version. */
export async function compareTracks(view: View, log: EventLog, period: Required<Span>): Promise<Comparison> {
  const entries: Entry[] = [];
  for (const name of runsDated(view, helsinkiDay(period.from - 2 * DAY_MS), helsinkiDay(period.to))) {
    const run = viewOfRun(view, name);
    if (!run?.carriesPassengers) continue;
    const plan = planOf(dataOf<Timetable>(view.byId(run.timetableId) as EventRow));
    for (const [index, call] of run.calls.entries()) {
      const endedAt = Date.parse((call.departure ?? call.arrival)?.actualTime ?? '');
      if (!(endedAt >= period.from && endedAt < period.to)) continue;
      const { ARRIVAL, DEPARTURE } = plan.calls[index] ?? {};
      const rows = [tracksOf(call.arrival, ARRIVAL?.track), tracksOf(call.departure, DEPARTURE?.track)];
      // A route out of the station gives only the departure's track, and the arrival's adds nothing to that.
      const found = rows.filter((row) => row !== undefined);
      const routed = found.filter(({ ours }) => ours);
      const distinct = new Map((routed.length > 0 ? routed : found).map((row) => [JSON.stringify(row), row]));
      for (const tracks of distinct.values())
        entries.push(
          await entryAt(view, log, { ...name, stationCode: call.stationCode }, call, tracks, endedAt),
        );
    }
  }
  return comparisonOf(period, entries);
}

interface Tracks {
  readonly ours?: string;
  readonly theirs?: string;
  readonly planned: string | null;
}

/** With no route, a row says something only if the timetable has moved it. */
function tracksOf(row: RowView<unknown> | undefined, theirs: string | undefined): Tracks | undefined {
  if (!row?.commercialStop || row.cancelled) return undefined;
  const ours = row.trackSource === 'ROUTE' ? (row.shownTrack ?? undefined) : row.overriddenRouteTrack;
  const isMoved = theirs !== undefined && theirs !== row.plannedTrack && row.trackSource !== 'OPERATOR';
  return ours || isMoved ? { ours, theirs, planned: row.plannedTrack } : undefined;
}

async function entryAt(
  view: View,
  log: EventLog,
  place: Place,
  { callId }: CallView<unknown>,
  { ours, theirs, planned }: Tracks,
  endedAt: number,
): Promise<Entry> {
  // Most trains use their planned track, and then there is nothing to time or to explain.
  const all = ours === theirs && ours === planned ? [] : await judgedAt(view, log, place);
  const judged = all.filter(({ station }) => callId.endsWith(`-${station.call?.id}`));
  const [routes, versions] = [true, false].map((isRoute) =>
    judged.filter(({ station }) => 'role' in station === isRoute),
  );
  const route = routes?.find(({ station }) => station.track === ours);
  // The receipt of history that is fed in afterwards says nothing of who was first.
  const timeOf = (one?: Judged): number | undefined =>
    one && one.row.time - endedAt <= DAY_MS ? one.row.time : undefined;
  const our = ours === undefined ? undefined : { track: ours, at: timeOf(route) };
  const at = timeOf(versions?.find(({ station }) => station.track === theirs));
  const their = theirs === undefined ? undefined : { track: theirs, at };
  if (ours === theirs) return entryOf(place, our, their);
  const last = routes?.findLast(({ station }) => station.track === ours || station.track === theirs);
  const against = !their
    ? 'The timetable gives no track.'
    : last && last.station.track === theirs
      ? whyNot(view, place, [last], their)
      : routes?.some(({ station }) => station.track === theirs)
        ? `An earlier route gave track ${theirs}.`
        : `No route to track ${theirs} was received.`;
  return entryOf(place, our, their, words(route && explain(route.station), against));
}
