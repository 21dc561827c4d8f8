import type { EventKind } from '@kulkutie/api-types';
import { eventKindOf } from '@kulkutie/audit';
import type { Deliveries, EventMeta, Rejection } from '@kulkutie/contracts';
import type { StoredEvent } from '@kulkutie/event-log';
import type { Notification } from '@kulkutie/notifications';
import type { Timetable } from '@kulkutie/timetables';
import { fileEvent, type Filing } from './filing';
import { fieldPattern, idKey, keys } from './keys';
import type { ModelFile } from './model-file';

/** Only an audit reads these, and an audit reads the log. */
const NOT_COPIED = new Set<EventKind>(['judgement', 'deliveries', 'unknown']);

interface Parsed extends Filing {
  readonly kind: EventKind;
  readonly time: number;
  readonly data?: unknown;
  readonly meta?: EventMeta;
}

/**
 * Adds consecutive events of the log, and moves the checkpoint in the same transaction.
 * Those that another process has added meanwhile are passed over.
 */
export function project(file: ModelFile, events: readonly StoredEvent[], complete: boolean): void {
  file.db
    .transaction(() => {
      const checkpoint = file.checkpoint();
      const fresh = events.filter(({ position }) => position > (checkpoint.position ?? ''));
      let { seq, routeSets } = checkpoint;
      for (const event of fresh) {
        const parsed = parse(event);
        addEvent(file, event, parsed, ++seq, parsed.kind === 'routeset' ? ++routeSets : parsed.version);
      }
      const last = fresh.at(-1);
      if (last) {
        file
          .sql(
            'UPDATE checkpoint SET position = ?, stream = ?, revision = ?, hash = ?, seq = ?, route_sets = ?',
          )
          .run(last.position, last.stream, last.revision, last.hash, seq, routeSets);
      }
      if (complete && !checkpoint.complete) file.sql('UPDATE checkpoint SET complete = 1').run();
    })
    .immediate();
}

function parse(event: StoredEvent): Parsed {
  try {
    const kind = eventKindOf(event.type);
    const data: unknown = JSON.parse(event.data);
    const meta = JSON.parse(event.meta) as EventMeta;
    const { keys, happened, version } = fileEvent(kind, data, meta);
    return { kind, time: Date.parse(meta.time) || 0, data, meta, keys, happened, version };
  } catch {
    // An event that cannot be read must not hold up those behind it. `verify` is what reports it.
    return { kind: 'unknown', time: 0, keys: [] };
  }
}

function addEvent(file: ModelFile, event: StoredEvent, parsed: Parsed, seq: number, version?: number): void {
  const { kind, time, happened, meta } = parsed;
  const cause = meta?.causedBy === undefined ? undefined : seqOf(file, meta.causedBy);
  const copy = NOT_COPIED.has(kind) ? null : event.data;
  file
    .sql('INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)')
    .run(
      seq,
      idKey(event.id),
      kind,
      time,
      happened,
      cause,
      version,
      event.id,
      event.stream,
      event.revision,
      copy,
    );

  const mark = file.sql('INSERT OR IGNORE INTO marks VALUES (?, ?, ?)');
  for (const key of parsed.keys) mark.run(key, time, seq);
  if (!NOT_COPIED.has(kind)) mark.run(keys.kind(kind), time, seq);
  if (meta?.origin?.msgId !== undefined) mark.run(keys.message(meta.origin.msgId), time, seq);

  try {
    addRows(file, parsed, seq);
  } catch (error) {
    // As in `parse`: only the file's own errors stop the projection.
    if (!(error instanceof TypeError)) throw error;
  }
}

function addRows(file: ModelFile, { kind, data, time }: Parsed, seq: number): void {
  if (kind === 'timetable') {
    const { trainNumber, departureDate, timeTableRows } = data as Timetable;
    const insert = file.sql('INSERT OR IGNORE INTO stops VALUES (?, ?, ?, ?, ?)');
    for (const { commercialStop, stationShortCode, scheduledTime } of timeTableRows) {
      if (commercialStop)
        insert.run(stationShortCode, Date.parse(scheduledTime), trainNumber, departureDate, time);
    }
  } else if (kind === 'trackwork' || kind === 'restriction') {
    const { id, version, state, modified } = data as Notification;
    file
      .sql('INSERT OR IGNORE INTO notifications VALUES (?, ?, ?, ?, ?, ?, ?)')
      .run(id, version, kind, state, Date.parse(modified), time, seq);
  } else if (kind === 'rejection') {
    const { sender, errors } = data as Rejection;
    const insert = file.sql('INSERT OR IGNORE INTO faults VALUES (?, ?, ?, ?, ?)');
    for (const { code, field } of errors) insert.run(time, seq, code, fieldPattern(field), sender);
  } else if (kind === 'deliveries') {
    addDeliveries(file, data as Deliveries, time, seq);
  }
}

function addDeliveries(file: ModelFile, { ranges }: Deliveries, time: number, seq: number): void {
  for (const { destination, first, last, count, skipped } of ranges) {
    const before = file
      .sql<{ sent: number; skipped: number }>(
        `SELECT sent_total AS sent, skipped_total AS skipped FROM deliveries
         WHERE destination = ? ORDER BY last DESC, seq DESC LIMIT 1`,
      )
      .get(destination) ?? { sent: 0, skipped: 0 };
    const totals = skipped ? [before.sent, before.skipped + count] : [before.sent + count, before.skipped];
    file
      .sql('INSERT OR IGNORE INTO deliveries VALUES (?, ?, ?, ?, ?, ?, ?, ?)')
      .run(destination, seqOf(file, last.id), seq, seqOf(file, first.id), time, skipped, ...totals);
  }
}

function seqOf(file: ModelFile, id: string): number | undefined {
  return file.sql<{ seq: number }>('SELECT seq FROM events WHERE id_key = ? AND id = ?').get(idKey(id), id)
    ?.seq;
}
