import { evolve, NEW_RUN, runView, type RunView, versionOf } from '@kulkutie/calls';
import type { Timetable } from '@kulkutie/kinds';
import { keys } from '../keys';
import { dataOf, type View } from '../view';
import type { RunName } from './run-events';

export interface FirstVersion {
  readonly timetable: Timetable;
  readonly receivedAt: number;
  /** With nothing that came later. */
  readonly run: () => RunView;
}

/** The first timetable of a run that the log took. */
export function firstVersion(view: View, { trainNumber, departureDate }: RunName): FirstVersion | undefined {
  const row = view.one(
    `SELECT * FROM events WHERE seq = (SELECT min(seq) FROM marks WHERE key = @key AND recorded <= @asOf)`,
    { key: keys.train(trainNumber, departureDate, 'timetable') },
  );
  if (!row) return undefined;
  const timetable = dataOf<Timetable>(row);
  const version = versionOf({ id: row.id, version: timetable.version }, () => timetable);
  return { timetable, receivedAt: row.time, run: () => runView(evolve(NEW_RUN, { version })) as RunView };
}
