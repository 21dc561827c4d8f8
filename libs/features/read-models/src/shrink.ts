import { setTimeout as sleep } from 'node:timers/promises';
import { DAY_MS } from '@kulkutie/basics';
import { STUB, type Stub } from '@kulkutie/contracts';
import { type Archive, archiveOf, type EventLog, numberAt, type StoredEvent } from '@kulkutie/event-log';
import { ownerOf } from './archived';
import { keys } from './keys';
import { type ModelFile, whenFree } from './model-file';
import type { EventRow } from './view';

/** So many rows take a transaction of some milliseconds, which holds up no projection for long. */
const ROWS = 1000;

export function noteArchive(file: ModelFile, { events, files }: Archive): void {
  file.sql('UPDATE archive SET events = @events, files = @files WHERE events < @events').run({
    events,
    files: JSON.stringify(files),
  });
}

export function noteStub(file: ModelFile, { stream, position, recordedAt, data }: StoredEvent): void {
  const { first, ends = 0 } = JSON.parse(data) as Stub;
  noteGone(file, stream, { first, last: numberAt(position), until: Math.max(recordedAt, ends) });
  file.sql('UPDATE archive SET until = max(coalesce(until, 0), ?)').run(recordedAt);
}

export function noteGone(
  file: ModelFile,
  stream: string,
  gone: Record<'first' | 'last' | 'until', number>,
): void {
  file
    .sql(
      `INSERT INTO archived VALUES (@date, @name, @first, @last, @until) ON CONFLICT DO UPDATE
       SET first = min(first, @first), last = max(last, @last), until = max(until, @until)`,
    )
    .run({ ...ownerOf(stream), ...gone });
}

/**
 * Removes what has left the log, as a rebuild would. What is gone is noted before its rows are, so no answer
 * is partial meanwhile. It is safe to stop, and for several processes at once.
 */
export async function shrink(file: ModelFile, log: EventLog, signal?: AbortSignal): Promise<void> {
  const archive = log.thin && (await archiveOf(log));
  if (!archive) return;
  const isDone = (): boolean =>
    file.sql('SELECT 1 FROM archive WHERE shrunk >= ?').get(archive.revision) !== undefined;
  if (isDone()) return;
  const step = async <Result>(work: () => Result): Promise<Result> => {
    signal?.throwIfAborted();
    const began = performance.now();
    const result = await whenFree(() => file.db.transaction(work).immediate());
    await sleep(performance.now() - began);
    return result;
  };
  await step(() => noteArchive(file, archive));
  await removeEvents(file, log, archive.events, step);
  const values = { last: archive.events, time: Date.parse(archive.files.at(-1)?.to ?? '') + DAY_MS };
  for (let key: string | undefined = ''; key !== undefined;)
    key = await step(() => removeMarks(file, key ?? '', values));
  for (const loose of LOOSE)
    for (let after: unknown[] | undefined = loose[1].split(',').map(() => -Infinity); after;)
      after = await step(removeLoose.bind(undefined, file, loose, after, values));
  while (
    await step(() =>
      file.db.exec(`PRAGMA incremental_vacuum(${ROWS / 4})`).pragma('freelist_count', { simple: true }),
    )
  );
  // Until the log says that its removal is finished, more may go.
  if (archive.kept)
    await step(() => file.sql('UPDATE archive SET shrunk = max(shrunk, ?)').run(archive.revision));
  file.db.pragma('wal_checkpoint(TRUNCATE)');
}

type Step = <Result>(work: () => Result) => Promise<Result>;
type Row = Pick<EventRow, 'seq' | 'stream' | 'revision'>;

/** Events leave from the start of a stream, so the first that the log still has tells which are gone. */
async function removeEvents(file: ModelFile, log: EventLog, last: number, step: Step): Promise<void> {
  // The newest first, as a timetable's later versions need its first.
  const next = file.sql<Row>(
    `SELECT seq, stream, revision FROM events WHERE seq < ? ORDER BY seq DESC LIMIT ${ROWS}`,
  );
  for (let rows = next.all(last + 1); rows.length > 0; rows = next.all(rows.at(-1)?.seq)) {
    const stubs = new Map<string, StoredEvent>();
    for (const stream of new Set(rows.map((row) => row.stream))) {
      const [first] = await log.read(stream, { limit: 1, parts: 'hashed' });
      if (first?.type === STUB) stubs.set(stream, first);
    }
    const gone = rows.filter(({ stream, revision }) => revision <= (stubs.get(stream)?.revision ?? -1));
    if (gone.length === 0) continue;
    await step(() => {
      for (const stub of stubs.values()) noteStub(file, stub);
      for (const { seq } of gone) file.sql('DELETE FROM events WHERE seq = ?').run(seq);
    });
  }
}

const isGone = (seq: string): string =>
  `${seq} <= @last AND NOT EXISTS (SELECT 1 FROM events e WHERE e.seq = ${seq})`;

/** Marks are too many to read through, so this seeks each key's oldest. Gives the key to go on from. */
function removeMarks(file: ModelFile, from: string, values: object): string | undefined {
  const nextKey = file.sql<string>('SELECT key FROM marks WHERE key > ? LIMIT 1').pluck();
  const remove = file.sql(
    `DELETE FROM marks WHERE key = @key AND (time, seq) IN
       (SELECT time, seq FROM marks m WHERE key = @key AND time < @time AND ${isGone('m.seq')} LIMIT ${ROWS})`,
  );
  let key: string | undefined = from;
  for (let work = 0; key !== undefined && work < ROWS; work++) {
    const { changes } = remove.run({ ...values, key });
    work += changes;
    if (changes < ROWS) key = nextKey.get(key);
  }
  return key;
}

type Loose = readonly [table: string, key: string, isLoose: string];

/** Goes through some rows of a table, and gives the key to go on after. */
function removeLoose(
  file: ModelFile,
  [table, key, isLoose]: Loose,
  after: unknown[],
  values: object,
): unknown[] | undefined {
  const places = `(${after.map(() => '?').join()})`;
  const ahead = `FROM ${table} WHERE (${key}) > ${places}`;
  const end = file
    .sql<unknown[]>(`SELECT ${key} ${ahead} ORDER BY ${key} LIMIT 1 OFFSET ${5 * ROWS}`)
    .raw()
    .get(after);
  file
    .sql(`DELETE ${ahead} ${end ? `AND (${key}) <= ${places}` : ''} AND ${isLoose}`)
    .run(after, end ?? [], values);
  return end;
}

const hasNoTimetable = (row: string): string =>
  `NOT EXISTS (SELECT 1 FROM marks WHERE key = printf('${keys.train('%s', '%s', 'timetable')}', ${row}.train, ${row}.date))
   AND EXISTS (SELECT 1 FROM archived a WHERE a.date = ${row}.date AND a.name = ${row}.train)`;

/** Each other table, its key, and which of its rows belong to no event. */
const LOOSE: readonly Loose[] = [
  ['message_ids', 'block, name, seq', isGone('message_ids.seq')],
  ['notifications', 'id, version, voided_by', isGone('notifications.seq')],
  ['faults', 'time, seq, code, field', isGone('faults.seq')],
  // A destination's last row has its totals.
  [
    'deliveries',
    'destination, last, seq',
    `${isGone('deliveries.seq')} AND last < (SELECT max(last) FROM deliveries d WHERE d.destination = deliveries.destination)`,
  ],
  ['stops', 'station, scheduled, train, date', hasNoTimetable('stops')],
  ['paths', 'date, train', hasNoTimetable('paths')],
  ['drifts', 'date, train', hasNoTimetable('drifts')],
  [
    'station_hours',
    'hour, key',
    `first < @time AND NOT EXISTS
       (SELECT 1 FROM marks m WHERE m.key = station_hours.key AND m.time BETWEEN first AND last)`,
  ],
  // The row at 0 tells since when a subscriber is known.
  [
    'acknowledgements',
    'destination, subscriber, last',
    "last BETWEEN 1 AND @last AND recorded <= (SELECT until FROM archived WHERE date = '' AND name = '')",
  ],
  // Readers go by the highest ID, which must not be given out again.
  [
    'facts',
    'id',
    `position < (SELECT position FROM facts ORDER BY id DESC LIMIT 1) AND ${isGone('CAST(facts.position AS INTEGER)')}`,
  ],
];
