import { DAY_MS, helsinkiDay } from '@kulkutie/basics';
import { changesAhead } from '@kulkutie/calls';
import { periodOf } from '@kulkutie/conflicts';
import type { Notification, TrackChange } from '@kulkutie/kinds';
import { keys } from '../keys';
import { flatMapInTurns } from '../turns';
import { dataOf, type EventRow, type View } from '../view';
import { type RunName, runsDated } from './run-events';
import { viewOfRun } from './run-views';

/** A night train that is very late is still running on the second day after its date. */
const OLDEST_RUN_MS = 2 * DAY_MS;

/** Of the events up to `through`, those that still hold at `now`, in log order. */
export async function eventsInForce(view: View, through: number, now: number): Promise<EventRow[]> {
  const runs = runsDated(view, helsinkiDay(now - OLDEST_RUN_MS));
  const changes = await flatMapInTurns(runs, (run) => changesOf(view, run, through, now));
  // No event marks a restriction's start, so one that is yet to begin belongs here too.
  const notifications = await flatMapInTurns(currentVersions(view, through), (row) =>
    now < (periodOf(dataOf<Notification>(row))?.until ?? now) ? [row] : [],
  );
  return [...changes, ...notifications].sort((a, b) => a.seq - b.seq);
}

function changesOf(view: View, name: RunName, through: number, now: number): EventRow[] {
  const changes = view
    .under(keys.train(name.trainNumber, name.departureDate, 'trackchange'))
    .filter(({ seq }) => seq <= through)
    .map((row) => ({ ...dataOf<TrackChange>(row), row }));
  const run = changes.length > 0 ? viewOfRun(view, name) : undefined;
  return run ? changesAhead(run, changes, now).map(({ row }) => row) : [];
}

function currentVersions(view: View, through: number): EventRow[] {
  const stands = (row: string): string =>
    `${row}.seq <= @through AND (${row}.voided_by = 0 OR ${row}.voided_by > @through)`;
  return view.all(
    `SELECT e.* FROM notifications n CROSS JOIN events e ON e.seq = n.seq
     WHERE n.state = iif(n.kind = 'trackwork', 'ACTIVE', 'SENT') AND ${stands('n')} AND NOT EXISTS
       (SELECT 1 FROM notifications later WHERE later.id = n.id AND later.version > n.version AND ${stands('later')})`,
    { through },
  );
}
