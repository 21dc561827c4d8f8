import type { Override, RouteSet, Station, Timetable, TrackChange } from '@kulkutie/kinds';
import { at, DAY } from '@kulkutie/test-trains';
import {
  announce,
  candidateDates,
  chooseRun,
  evolve,
  isRouteOf,
  type Judgement,
  judgeOverride,
  judgeRoute,
  judgeVersion,
  judgeWaiting,
  judgeEstimates,
  mayAnnounce,
  NEW_RUN,
  type Reason,
  routeOf,
  type Run,
  type RunEvent,
  runView,
  versionOf,
  waitingRoute,
  withExpiry,
} from './index';

type Message = RouteSet | Timetable | Override | Station;
export type Sent = Message | { readonly time: string; readonly message: Message };

/** Unless a test says when a message came, it is history that is fed in. */
const LONG_AFTER = '2026-12-01T00:00:00.000Z';

/** A message that comes at this time of `DAY`, and not long after. */
export const received = (clock: string, message: Message): Sent => ({ time: at(clock), message });

function occasionAt(time: string) {
  return { receivedAt: Date.parse(time), judgedAt: Date.parse(time), isHistory: time === LONG_AFTER };
}

/** One train's runs. They are folded and shown by `evolve` and `runView`, as in miku and on the boards. */
export class Railway {
  private readonly runs = new Map<string | undefined, Run>();
  private readonly stations = new Map<string, Station>();
  private waiting: { judgement: Judgement; time: string }[] = [];
  private logged = { judgements: [] as Judgement[], changes: [] as TrackChange[] };

  take(...messages: Sent[]) {
    this.logged = { judgements: [], changes: [] };
    for (const sent of messages) {
      const { time, message } = 'message' in sent ? sent : { time: LONG_AFTER, message: sent };
      if ('routeType' in message) this.takeRoute(message, time);
      else if ('timeTableRows' in message) this.takeTimetable(message, time);
      else if ('action' in message)
        this.record(judgeOverride(this.run(message.departureDate), message, Date.parse(time)), time);
      else this.stations.set(message.stationShortCode, message);
    }
    return this.logged;
  }

  add(date: string | undefined, event: RunEvent): void {
    this.runs.set(date, evolve(this.run(date), event));
  }

  view(date = DAY) {
    return runView(this.run(date));
  }

  private run(date?: string): Run {
    return this.runs.get(date) ?? NEW_RUN;
  }

  private takeRoute(routeSet: RouteSet, time: string): void {
    const route = routeOf(routeSet, Date.parse(time));
    if (!route) return;
    const own = this.run(route.departureDate);
    const runs = candidateDates(route, own).map((date) => this.run(date));
    const judgement = judgeRoute(chooseRun(route, runs) ?? own, route, runs);
    if (judgement.waiting) this.waiting.push({ judgement, time });
    this.record(judgement, time);
  }

  private takeTimetable(timetable: Timetable, time: string): void {
    const [date, version] = [timetable.departureDate, versionIn(timetable)];
    const judgement = judgeVersion(this.run(date), version, Date.parse(time));
    this.add(date, { version });
    const judged = judgement ?? judgeEstimates(this.run(date), occasionAt(time));
    if (judged) this.record(judged, time);
    const plan = this.run(date).inForce!.plan();
    const due = new Map(
      this.waiting.flatMap((one) => {
        const route = waitingRoute(one.judgement, Date.parse(one.time), plan);
        return route && isRouteOf(plan, route) ? [[one, route] as const] : [];
      }),
    );
    this.waiting = this.waiting.filter((one) => !due.has(one));
    for (const waited of judgeWaiting(this.run(date), [...due.values()])) this.record(waited, time);
  }

  private record(made: Judgement, time: string): void {
    const run = this.run(made.departureDate);
    const timed = mayAnnounce(run, made) ? withExpiry(run, made, occasionAt(time)) : made;
    const judgement: Judgement = JSON.parse(JSON.stringify(timed));
    const date = judgement.departureDate;
    const plan = this.run(date).inForce?.plan();
    const changes = plan ? announce(judgement, { id: 'cause', time }, plan, this.stations) : [];
    for (const change of changes) this.add(date, { change });
    this.add(date, { judgement });
    this.logged.judgements.push(judgement);
    this.logged.changes.push(...JSON.parse(JSON.stringify(changes)));
  }
}

export const versionIn = (timetable: Timetable) => versionOf({ ...timetable, id: '' }, () => timetable);

/** Such as `CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5`. */
export function inShort({
  change,
  stationCode,
  scheduledTime,
  appliesTo,
  previousTrack,
  track,
}: TrackChange): string {
  return `${change} ${stationCode} ${scheduledTime.slice(11, 16)} ${appliesTo.join('+')} ${previousTrack}>${track}`;
}

interface Outcome {
  readonly changes: readonly TrackChange[];
  /** Each change in short, or some of its fields. */
  gives(...changes: (string | Partial<TrackChange>)[]): void;
  givesNothing(...reasons: Reason[]): void;
  /** A station's rows, each as `planned/shown certainty source`. */
  shows(station: string, ...rows: string[]): void;
}

export function given(...history: Sent[]): { when(...messages: Sent[]): Outcome } {
  return {
    when(...messages) {
      const railway = new Railway();
      railway.take(...history);
      const result = railway.take(...messages);
      return {
        changes: result.changes,
        gives(...expected) {
          const { changes } = result;
          expect(
            changes.map((one, i) => (typeof expected[i] === 'object' ? one : inShort(one))),
          ).toMatchObject(expected);
        },
        givesNothing(...reasons) {
          const { changes, judgements } = result;
          expect(changes.map(inShort)).toEqual([]);
          expect(judgements.flatMap(({ stations }) => stations.map(({ reason }) => reason))).toEqual(reasons);
        },
        shows(station, ...expected) {
          const rows = railway
            .view()!
            .calls.filter(({ stationCode }) => stationCode === station)
            .flatMap(({ arrival, departure }) => [arrival ?? [], departure ?? []].flat());
          expect(
            rows.map((row) => `${row.plannedTrack}/${row.shownTrack} ${row.certainty} ${row.trackSource}`),
          ).toEqual(expected);
        },
      };
    },
  };
}
