import { keys } from '../keys';
import { modelCache } from '../model-cache';
import type { View } from '../view';
import type { RunName } from './run-events';
import { type LoggedRun, viewerFor } from './run-views';

/** Some ten days of all Finland's trains. */
const CACHED_RUNS = 25_000;

/** A run, with the stations that any of its versions stops at or passes. */
export interface RunPath extends RunName {
  readonly stations: string;
}

/** Those whose departure date is from `first` to `last`. */
export function runsBetween(view: View, first: string, last: string): RunPath[] {
  return view.all(
    `SELECT date AS departureDate, train AS trainNumber, group_concat(DISTINCT stations) AS stations FROM paths
     WHERE date BETWEEN @first AND @last GROUP BY date, train`,
    { first, last },
  );
}

/** `key` names the question, and `of` answers it for one run. */
export type AskRun<Fact> = (key: string, of: (run: LoggedRun) => Fact[]) => Fact[];

/**
 * A day's runs do not fit in memory, and the desk asks the same of them every few seconds.
 * So each answer is kept until its run changes. `among` is how many runs are being asked.
 */
export function runFacts<Fact>(): (view: View, name: RunName, among: number) => AskRun<Fact> {
  const cacheOf = modelCache<string, { seq?: number; answers: Map<string, Fact[]> }>(CACHED_RUNS);
  return (view, name, among) => {
    const [a, b] = ['timetable', 'judgement'].map((kind) =>
      keys.train(name.trainNumber, name.departureDate, kind),
    ) as [string, string];
    const sql = 'SELECT max(seq) AS seq FROM marks WHERE key IN (@a, @b) AND recorded <= @asOf';
    const seq = view.one<{ seq: number }>(sql, { a, b })?.seq;
    let kept = cacheOf(view).get(a);
    if (!kept || kept.seq !== seq) cacheOf(view).set(a, (kept = { seq, answers: new Map() }), { size: 1 });
    const { answers } = kept;
    let run: LoggedRun | undefined;
    return (key, of) => {
      let answer = answers.get(key);
      if (!answer) {
        run ??= viewerFor(among)(view, name);
        answers.set(key, (answer = run ? of(run) : []));
      }
      return answer;
    };
  };
}
