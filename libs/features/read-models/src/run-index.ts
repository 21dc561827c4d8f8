import { hash } from 'node:crypto';
import { type Judgement, LONGEST_WAIT, planOf, ROW_TYPES, timetabled } from '@kulkutie/calls';
import type { Timetable } from '@kulkutie/kinds';
import { slotOf } from './keys';
import type { ModelFile } from './model-file';
import { RowWriter } from './row-writer';

const placeOf = (station: string, track = ''): string => ` ${station}:${track}`;

/**
 * Finds the runs that may be at a station in a period. `stops` has every scheduled time that a passenger train has had, and
 * `drifts` the most that it has been early or late, so a new estimate adds no row. `paths` has each place, as
 * ` PSL:4`, where a version or a judgement has put the train, also those that it only passes, and a digest of each
 * version's stops, which are so indexed only once.
 */
export class RunIndex {
  private readonly stops: RowWriter;

  constructor(private readonly file: ModelFile) {
    this.stops = new RowWriter(file, 'stops', 5);
  }

  addTimetable(timetable: Timetable, time: number): void {
    if (timetable.latest === false) return;
    const { trainNumber, departureDate, carriesPassengers, calls } = planOf(timetable);
    const stops: [station: string, at: number][] = [];
    const drifts: number[] = [];
    let wait = 0;
    for (const call of carriesPassengers ? calls : []) {
      let last = NaN;
      for (const type of ROW_TYPES) {
        const row = call[type];
        if (!row) continue;
        drifts.push(timetabled(call, type).at - row.at);
        if (row.unknownDelay) wait = LONGEST_WAIT;
        if (!row.commercialStop) continue;
        // An arrival stands for its departure too, if both are in one slot of time.
        if (last <= row.at && slotOf(last) === slotOf(row.at)) continue;
        stops.push([call.stationCode, (last = row.at)]);
      }
    }
    this.widen(timetable, [...drifts, Math.max(0, ...drifts) + wait]);
    const places = calls.flatMap((call) =>
      ROW_TYPES.flatMap((type) => (call[type] ? placeOf(call.stationCode, call[type].track) : [])),
    );
    if (this.addPath(timetable, places, hash('sha1', stops.join(), 'buffer')))
      for (const stop of stops) this.stops.add(...stop, trainNumber, departureDate, time);
  }

  addJudgement(judgement: Judgement): void {
    const calls = judgement.state?.calls ?? [];
    const rows = calls.flatMap((call) => ROW_TYPES.flatMap((type) => call[type] ?? []));
    const moves = judgement.state
      ? calls.flatMap((call) =>
          ROW_TYPES.flatMap((type) => {
            const { shown, track } = call[type] ?? {};
            return shown && shown !== track ? placeOf(call.stationCode, shown) : [];
          }),
        )
      : judgement.stations.flatMap(({ stationCode, track, rows }) =>
          rows ? placeOf(stationCode, track) : [],
        );
    if (moves.length > 0) this.addPath(judgement, moves, '');
    this.widen(judgement, [
      ...rows.map(({ at, matchedAt = at }) => Math.max(0, matchedAt - at)),
      ...judgement.stations.map(({ latenessSeconds = 0 }) => latenessSeconds * 1000),
    ]);
  }

  flush(): void {
    this.stops.flush();
  }

  /** Whether it is new. */
  private addPath(run: Judgement | Timetable, places: readonly string[], stops: Buffer | ''): boolean {
    const add = this.file.sql('INSERT OR IGNORE INTO paths VALUES (?, ?, ?, ?)');
    return add.run(run.departureDate, run.trainNumber, [...new Set(places)].join(''), stops).changes > 0;
  }

  private widen({ departureDate, trainNumber }: Judgement | Timetable, drifts: readonly number[]): void {
    const [early, late] = [Math.min(0, ...drifts), Math.max(0, ...drifts)];
    if (departureDate === undefined || trainNumber === undefined || !(early < late)) return;
    this.file
      .sql(
        `INSERT INTO drifts VALUES (?, ?, ?, ?)
         ON CONFLICT DO UPDATE SET early = min(early, excluded.early), late = max(late, excluded.late)`,
      )
      .run(departureDate, trainNumber, early, late);
  }
}

/** The part of a judgement that the view of its run needs, as JSON. Those of 0.1.0 have no state, only matches. */
export function stateToKeep({
  state,
  routeType,
  routeEnd,
  routeSetAt,
  stations,
}: Partial<Judgement>): string | null {
  if (state) return JSON.stringify({ state });
  const matched = stations?.filter(({ rows }) => rows) ?? [];
  return matched.length > 0 ? JSON.stringify({ routeType, routeEnd, routeSetAt, stations: matched }) : null;
}
