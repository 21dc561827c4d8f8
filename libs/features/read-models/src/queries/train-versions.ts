import { setImmediate as nextTurn } from 'node:timers/promises';
import { passengerTrack } from '@kulkutie/basics';
import { type DigitrafficTrain, type Timetable, toDigitrafficTrain } from '@kulkutie/kinds';
import { requireRuns } from '../archived';
import { endOf, keys } from '../keys';
import { modelCache } from '../model-cache';
import { dataOf, type View } from '../view';
import { type RunName, runOfStream } from './run-events';
import { viewOfRun } from './run-views';

/** `version` is the place in the log of the run's last timetable or judgement, so it rises when a shown track moves. */
export interface VersionedRun extends RunName {
  readonly version: number;
}

const SCAN_ROWS = 5000;
/** A national day and some more. */
const CACHED_BYTES = 48 * 2 ** 20;
/** Each piece is a trip to gzip's thread, which is slow on a busy machine. */
const PIECE_BYTES = 128 * 1024;
const TRAINS_IN_A_TURN = 20;
const cacheOf = modelCache<number, { json: Buffer; deleted?: boolean }>(CACHED_BYTES);

/** Undefined while it has no timetable. */
export function versionedRun(view: View, { departureDate, trainNumber }: RunName): VersionedRun | undefined {
  const last = (kind: string): number | undefined =>
    view.one<{ seq: number | null }>(
      'SELECT max(seq) AS seq FROM marks WHERE key = @key AND recorded <= @asOf',
      {
        key: keys.train(trainNumber, departureDate, kind),
      },
    )?.seq ?? undefined;
  const timetable = last('timetable');
  if (timetable === undefined) return undefined;
  return { departureDate, trainNumber, version: Math.max(timetable, last('judgement') ?? 0) };
}

/** Keys sort by train first, so this takes one seek for each train number that there has been. */
export function runsOfDays(view: View, dates: readonly string[]): VersionedRun[] {
  for (const date of dates) requireRuns(view, date, date);
  const prefix = keys.train('').slice(0, -1);
  const sql = 'SELECT key FROM marks WHERE key >= @from AND key < @end ORDER BY key LIMIT 1';
  const found: VersionedRun[] = [];
  for (let from = prefix; ;) {
    const trainNumber = view.one<{ key: string }>(sql, { from, end: endOf(prefix) })?.key.split('/')[1];
    if (trainNumber === undefined) return found;
    found.push(...dates.flatMap((departureDate) => versionedRun(view, { departureDate, trainNumber }) ?? []));
    from = endOf(keys.train(trainNumber));
  }
}

/** The runs with the lowest versions above `version`. With none given, the run with the highest. */
export function runsAfter(view: View, version: number | undefined, limit: number): VersionedRun[] {
  const [beyond, order] = version === undefined ? ['<', 'DESC'] : ['>', 'ASC'];
  const wanted = version === undefined ? 1 : limit;
  const sql = `SELECT seq, stream FROM events WHERE seq ${beyond} @seq AND kind IN ('timetable', 'judgement')
    AND recorded <= @asOf ORDER BY seq ${order} LIMIT ${SCAN_ROWS}`;
  const runs = new Map<string, VersionedRun | undefined>();
  const found: VersionedRun[] = [];
  for (let seq = version ?? Number.MAX_SAFE_INTEGER; ;) {
    const rows = view.all<{ seq: number; stream: string }>(sql, { seq });
    for (const row of rows) {
      seq = row.seq;
      const name = runOfStream(row.stream);
      if (name && !runs.has(row.stream)) runs.set(row.stream, versionedRun(view, name));
      const run = runs.get(row.stream);
      if (run?.version === seq && found.push(run) === wanted) return found;
    }
    if (rows.length < SCAN_ROWS) return found;
  }
}

/** The timetable in force as it was sent, but for our version, and the shown track where that is another. */
export function digitrafficTrain(view: View, name: VersionedRun): DigitrafficTrain | undefined {
  const run = viewOfRun(view, name);
  const event = run && view.byId(run.timetableId);
  if (!event) return undefined;
  const train = toDigitrafficTrain(dataOf<Timetable>(event));
  const shown = run.calls.flatMap(({ arrival, departure }) => [arrival ?? [], departure ?? []].flat());
  const timeTableRows = train.timeTableRows.map((row, index) => {
    if (shown[index]?.hidden) return { ...row, commercialTrack: '', unknownTrack: true };
    const track = shown[index]?.shownTrack;
    const isOther = track && (row.unknownTrack === true || track !== passengerTrack(row.commercialTrack));
    return isOther ? { ...row, commercialTrack: track, unknownTrack: undefined } : row;
  });
  return { ...train, version: name.version, timeTableRows };
}

/** Runs as Digitraffic's JSON list, a piece at a time, so that a caller who does not read holds no copy of a day. */
export async function* digitrafficTrains(
  view: View,
  runs: readonly VersionedRun[],
  withDeleted: boolean,
): AsyncGenerator<Buffer> {
  const parts: Buffer[] = [Buffer.from('[')];
  let [written, given, bytes] = [0, 0, 0];
  for (const run of runs) {
    const cache = cacheOf(view);
    let entry = cache.get(run.version);
    if (!entry) {
      const train = digitrafficTrain(view, run);
      if (!train) continue;
      entry = { json: Buffer.from(JSON.stringify(train)), deleted: train.deleted };
      // One that has changed meanwhile goes out under its older version, so that a poller skips nothing.
      if (versionedRun(view, run)?.version === run.version)
        cache.set(run.version, entry, { size: entry.json.length });
      if (++written % TRAINS_IN_A_TURN === 0) await nextTurn();
    }
    if (entry.deleted && !withDeleted) continue;
    parts.push(Buffer.from(given++ > 0 ? ',' : ''), entry.json);
    if ((bytes += entry.json.length) < PIECE_BYTES) continue;
    bytes = 0;
    yield Buffer.concat(parts.splice(0));
  }
  yield Buffer.concat([...parts, Buffer.from(']')]);
}
