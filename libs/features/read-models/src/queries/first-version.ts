import { evolve, NEW_RUN, runView, type RunView, versionOf } from '@kulkutie/calls';
import type { Timetable } from '@kulkutie/kinds';
import { keys } from '../keys';
import { dataOf, type View } from '../view';
import type { RunName } from './run-events';
import { eventsOfRun } from './run-views';

export interface FirstVersion {
  readonly timetable: Timetable;
  readonly receivedAt: number;
  /** Nothing has come later, so `run` is the present one too. */
  readonly isAlone: boolean;
  /** With nothing that came later. */
  readonly run: () => RunView;
}

/** The first timetable of a run that the log took. */
export function firstVersion(view: View, name: RunName): FirstVersion | undefined {
  const row = view.one(
    `SELECT * FROM events WHERE seq = (SELECT min(seq) FROM marks WHERE key = @key AND recorded <= @asOf)`,
    { key: keys.train(name.trainNumber, name.departureDate, 'timetable') },
  );
  if (!row) return undefined;
  const timetable = dataOf<Timetable>(row);
  const version = versionOf({ id: row.id, version: timetable.version }, () => timetable);
  let run: RunView | undefined;
  return {
    timetable,
    receivedAt: row.time,
    isAlone: eventsOfRun(view, name).count === 1,
    run: () => (run ??= runView(evolve(NEW_RUN, { version })) as RunView),
  };
}
