import { LRUCache } from 'lru-cache';
import type { Reach } from '@kulkutie/conflicts';
import { runKey } from '../changed-runs';
import { modelCache } from '../model-cache';
import type { View } from '../view';
import { type RunName, runOfStream } from './run-events';
import { type LoggedRun, viewerFor } from './run-views';

/** Some ten days of all Finland's trains. */
const CACHED_RUNS = 25_000;
/** The present, and a few past views. */
const CACHED_MOMENTS = 4;
/** After this many events, most runs of the day have changed. */
const MOST_NEWS = 50_000;

/** A run, with every station and track that it has been given, as ` HKI:7 ILA: PSL:4 PSL:5`. */
export interface RunPath extends RunName {
  readonly places: string;
}

/** Those whose departure date is from `first` to `last`. */
export function runsBetween(view: View, first: string, last: string): RunPath[] {
  return view.all(
    `SELECT date AS departureDate, train AS trainNumber, group_concat(places, '') AS places FROM paths
     WHERE date BETWEEN @first AND @last GROUP BY date, train`,
    { first, last },
  );
}

/** Tells which of these can hit a run at all, which spares reading most runs. */
export function mayHit<One extends Reach>(reaches: readonly One[]): (run: RunPath) => One[] {
  const byPlace = new Map<string, One[]>();
  const at = (place: string): One[] => {
    let found = byPlace.get(place);
    if (found) return found;
    const [station = '', track] = place.split(':');
    found = reaches.filter(
      ({ stations, claims }) =>
        stations.has(station) &&
        claims.some((claim) => claim.stations.includes(station) && claim.isOn(station, track)),
    );
    byPlace.set(place, found);
    return found;
  };
  return ({ places }) => [...new Set(places.split(' ').flatMap(at))];
}

/** `key` names the question, and `of` answers it for one run. */
export type AskRun<Fact> = (key: string, of: (run: LoggedRun) => Fact[]) => Fact[];

interface Answers<Fact> {
  /** No answer is older than this event. */
  seq: number;
  readonly byRun: LRUCache<string, Map<string, Fact[]>>;
}

/**
 * A day's runs do not fit in memory, and the desk asks the same of them every few seconds.
 * So each answer is kept until its run changes. `among` is how many runs are about to be asked.
 */
export function runFacts<Fact>(): (view: View, among: number) => (name: RunName) => AskRun<Fact> {
  const cacheOf = modelCache<number, Answers<Fact>>(CACHED_MOMENTS);
  return (view, among) => {
    const seq = view.one<{ seq: number }>('SELECT max(seq) AS seq FROM events')?.seq ?? 0;
    let kept = cacheOf(view).get(view.asOf);
    if (!kept || seq - kept.seq > MOST_NEWS) kept = { seq, byRun: new LRUCache({ max: CACHED_RUNS }) };
    cacheOf(view).set(view.asOf, kept, { size: 1 });
    const { byRun } = kept;
    const news = "SELECT stream FROM events WHERE seq > @after AND kind IN ('timetable', 'judgement')";
    for (const { stream } of view.all(news, { after: kept.seq })) {
      const changed = runOfStream(stream);
      if (changed) byRun.delete(runKey(changed));
    }
    kept.seq = seq;
    return (name) => {
      const answers = byRun.get(runKey(name)) ?? new Map<string, Fact[]>();
      byRun.set(runKey(name), answers);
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
  };
}
