import {
  evolve,
  type Judgement,
  NEW_RUN,
  type Reason,
  runView,
  type RunView,
  supersedes,
} from '@kulkutie/calls';
import { JUDGEMENT_TYPES } from '@kulkutie/contracts';
import { typeOfKind } from '@kulkutie/kinds';
import type { Timetable, TrackChange } from '@kulkutie/kinds';
import { MemoryLog, type Message } from '../memory-log.fixture';
import { at, DAY } from './examples.fixture';

export type Sent = Message | { readonly time: string; readonly message: Message };

/** A message that comes at this time of `DAY`, and not long after. */
export const received = (clock: string, message: Message): Sent => ({ time: at(clock), message });

/** The real judge, over a log in memory. */
export class Railway {
  constructor(readonly log = new MemoryLog()) {}

  /** Each message meets a new judge, so that nothing is remembered but by the log. */
  async take(...messages: Sent[]): Promise<{ judgements: Judgement[]; changes: TrackChange[] }> {
    const from = this.log.events.length;
    for (const sent of messages) {
      const input = 'message' in sent ? this.log.accept(sent.message, sent.time) : this.log.accept(sent);
      await this.log.judge().handle([input]);
    }
    expect(this.log.setAside).toEqual([]);
    const logged = <Data>(...types: string[]): Data[] =>
      this.log.events
        .slice(from)
        .filter(({ type }) => types.includes(type))
        .map(({ data }) => JSON.parse(data) as Data);
    return { judgements: logged(...JUDGEMENT_TYPES), changes: logged(typeOfKind('trackchange')) };
  }

  view(date = DAY): RunView | undefined {
    const ofRun = <Data extends { departureDate?: string }>(...types: string[]): Data[] =>
      this.log.events
        .filter(({ type, stream }) => types.includes(type) && !stream.startsWith('undated'))
        .map(({ data }) => JSON.parse(data) as Data)
        .filter(({ departureDate }) => departureDate === date);
    const versions = ofRun<Timetable>(typeOfKind('timetable'));
    if (versions.length === 0) return undefined;
    return runView({
      run: ofRun<Judgement>(...JUDGEMENT_TYPES).reduce(evolve, NEW_RUN),
      opening: versions[0],
      current: versions.reduce((current, next) => (supersedes(next, current) ? next : current)),
      changes: ofRun<TrackChange>(typeOfKind('trackchange')),
    });
  }
}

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
  /** Each change in short, or some of its fields. */
  gives(...changes: (string | Partial<TrackChange>)[]): Promise<void>;
  givesNothing(...reasons: Reason[]): Promise<void>;
  /** A station's rows, each as `planned/shown certainty source`. */
  shows(station: string, ...rows: string[]): Promise<void>;
}

export function given(...history: Sent[]): { when(...messages: Sent[]): Outcome } {
  return {
    when(...messages) {
      const railway = new Railway();
      const result = railway.take(...history).then(() => railway.take(...messages));
      return {
        async gives(...expected) {
          const { changes } = await result;
          expect(
            changes.map((one, i) => (typeof expected[i] === 'object' ? one : inShort(one))),
          ).toMatchObject(expected);
        },
        async givesNothing(...reasons) {
          const { changes, judgements } = await result;
          expect(changes.map(inShort)).toEqual([]);
          expect(judgements.flatMap(({ stations }) => stations.map(({ reason }) => reason))).toEqual(reasons);
        },
        async shows(station, ...expected) {
          await result;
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
