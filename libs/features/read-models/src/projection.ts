import type { EventKind } from '@kulkutie/api-types';
import { DAY_MS, helsinkiDay } from '@kulkutie/basics';
import type { Judgement } from '@kulkutie/calls';
import { isLearnedKind, learn } from '@kulkutie/conflicts';
import { type ArchiveFile, type Deliveries, type Rejection, STUB } from '@kulkutie/contracts';
import { type Guard, numberAt, type Position, type StoredEvent } from '@kulkutie/event-log';
import {
  type Erasure,
  type LoggedNotification,
  type Notification,
  type Timetable,
  typeOfKind,
} from '@kulkutie/kinds';
import { eraseCopies } from './erase-copies';
import type { Filing } from './filing';
import { fieldPattern, keys } from './keys';
import { blockOf, type Checkpoint, type ModelFile } from './model-file';
import { packData } from './packed-data';
import { type Parsed, parseEvent } from './parse-event';
import { RowWriter } from './row-writer';
import { RunIndex, stateToKeep } from './run-index';
import { shortNames } from './short-names';
import { noteGone, noteStub } from './shrink';
import { StationHours } from './station-hours';
import { StationSources } from './station-sources';
import { StoredFacts } from './stored-facts';
import { firstOf, packChanges } from './timetable-changes';
import { dataOf, type EventRow } from './view';

/** Only an audit reads these whole, and an audit reads the log. */
const NOT_COPIED = new Set<EventKind>(['judgement', 'deliveries', 'checkpoint', 'unknown']);
/** It keeps its number, so that delivery records still count right. */
const UNREADABLE: Parsed = { kind: 'unknown', time: 0, recorded: 0, filing: { keys: [] } };

/**
 * Adds consecutive events of the log, and moves the checkpoint in the same transaction.
 * Those that another process has added meanwhile are passed over. `isNumbered` is for a log whose positions are
 * its events' numbers, among which an archive leaves gaps.
 */
export function project(
  file: ModelFile,
  events: readonly StoredEvent[],
  guard: Guard,
  isNumbered: boolean,
): void {
  file.db
    .transaction(() => {
      const checkpoint = file.checkpoint();
      const fresh = events.filter(({ position }) => position > (checkpoint.position ?? ''));
      new Projection(file, checkpoint).addAll(fresh, guard, isNumbered);
    })
    .immediate();
}

/** The writes of one transaction. */
class Projection {
  private seq: number;
  private routeSets: number;
  private readonly marks: RowWriter;
  private readonly messageIds: RowWriter;
  private readonly runs: RunIndex;
  private readonly hours: StationHours;
  private readonly sources: StationSources;
  private readonly firstVersions = new Map<string, number>();
  private facts?: StoredFacts;

  constructor(
    private readonly file: ModelFile,
    checkpoint: Checkpoint,
  ) {
    this.seq = checkpoint.seq;
    this.routeSets = checkpoint.routeSets;
    this.marks = new RowWriter(file, 'marks', 4);
    this.messageIds = new RowWriter(file, 'message_ids', 3);
    this.runs = new RunIndex(file);
    this.hours = new StationHours(file);
    this.sources = new StationSources(file);
  }

  addAll(events: readonly StoredEvent[], guard: Guard, isNumbered: boolean): void {
    const last = events.at(-1);
    if (!last) return;
    const routeSetsBy = this.archivedRouteSets();
    for (const event of events) {
      this.seq = isNumbered ? numberAt(event.position) : this.seq + 1;
      while (this.seq > (routeSetsBy[0]?.last ?? Infinity)) this.routeSets = routeSetsBy.shift()?.count ?? 0;
      if (event.type === STUB) {
        noteStub(this.file, event);
        continue;
      }
      const parsed = guard(event.id, () => parseEvent(event)) ?? UNREADABLE;
      this.addEvent(event, parsed);
      this.index(parsed);
      guard(event.id, () => this.sources.add(parsed));
      guard(event.id, () => this.addDetails(parsed, event.position));
    }
    for (const writer of [this.marks, this.messageIds, this.runs, this.hours, this.sources]) writer.flush();
    this.file
      .sql('UPDATE checkpoint SET position = ?, stream = ?, revision = ?, hash = ?, seq = ?, route_sets = ?')
      .run(last.position, last.stream, last.revision, last.hash, this.seq, this.routeSets);
  }

  /** A route set's version is their count so far, which must not fall because some are archived. */
  private archivedRouteSets(): { last: number; count: number }[] {
    const files = this.file.sql<string>('SELECT files FROM archive WHERE events >= ?').pluck().get(this.seq);
    let count = 0;
    return (JSON.parse(files ?? '[]') as ArchiveFile[])
      .map(({ last, types }) => ({ last, count: (count += types[typeOfKind('routeset')] ?? 0) }))
      .filter(({ last }) => last >= this.seq);
  }

  private addEvent(
    { id, stream, revision, data }: StoredEvent,
    { kind, time, recorded, causedBy, sender, filing, data: parsed }: Parsed,
  ): void {
    const { file, seq } = this;
    const cause = causedBy === undefined ? undefined : file.seqOf(causedBy, seq);
    const version = kind === 'routeset' ? ++this.routeSets : filing.version;
    const copy = kind === 'judgement' ? stateToKeep(parsed as Judgement) : NOT_COPIED.has(kind) ? null : data;
    const replaces = filing.replaces === undefined ? null : Number(filing.replaces);
    const changes =
      kind === 'timetable' ? this.changesTo(filing, stream, parsed as Timetable, recorded) : undefined;
    const facts = [seq, ...shortNames(id, kind, stream), time, filing.happened, cause, version, replaces];
    file
      .sql(
        `INSERT INTO events (seq, id_key, id_start, id_middle, code, place, time, happened, cause, version, replaces, revision, data, sender, delay)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      )
      .run(facts, revision, changes ?? (copy && packData(kind, copy)), sender, recorded - time);
  }

  /** The first version must be of the same stream, as an archive takes a stream at a time. */
  private changesTo(
    { keys: [key] }: Filing,
    stream: string,
    timetable: Timetable,
    recorded: number,
  ): Buffer | undefined {
    // The first version of a run that is this old may be leaving the log.
    if (timetable.departureDate < helsinkiDay(recorded - DAY_MS)) return undefined;
    // This transaction's marks may not be written yet.
    if (!this.firstVersions.has(stream)) this.firstVersions.set(stream, this.seq);
    const first = this.file
      .sql<Pick<EventRow, 'seq' | 'data' | 'stream'>>(
        'SELECT seq, data, stream FROM events WHERE seq = coalesce((SELECT min(seq) FROM marks WHERE key = ?), ?)',
      )
      .get(key, this.firstVersions.get(stream));
    if (first?.stream !== stream || firstOf(first.data) !== undefined) return undefined;
    return packChanges(timetable, first.seq, dataOf(first));
  }

  private index({ kind, time, recorded, msgId, filing }: Parsed): void {
    const { marks, messageIds, seq } = this;
    // After an outage a change is news when it is made, however old its cause.
    const listed = kind === 'trackchange' ? recorded : time;
    for (const key of filing.keys) {
      marks.add(key, listed, seq, recorded - listed);
      this.hours.add(key, listed, filing.happened);
    }
    if (!NOT_COPIED.has(kind)) marks.add(keys.kind(kind), listed, seq, recorded - listed);
    if (filing.messageId !== undefined) messageIds.add(blockOf(seq), filing.messageId, seq);
    if (msgId !== undefined) messageIds.add(blockOf(seq), msgId, seq);
  }

  private addDetails({ kind, data, time, recorded }: Parsed, position: Position): void {
    if (isLearnedKind(kind)) {
      (this.facts ??= new StoredFacts(this.file)).recorded = recorded;
      learn(this.facts, kind, data, position);
    }
    if (kind === 'timetable') this.runs.addTimetable(data as Timetable, recorded);
    else if (kind === 'judgement') this.runs.addJudgement(data as Judgement);
    else if (kind === 'rejection') this.addFaults(data as Rejection, time, recorded);
    else if (kind === 'erasure') eraseCopies(this.file, data as Erasure, this.seq);
    else if (kind === 'deliveries') this.addDeliveries(data as Deliveries, recorded);
    else if (kind === 'trackwork' || kind === 'restriction') {
      const { id, version, state, modified, change } = data as Notification &
        Partial<Pick<LoggedNotification, 'change'>>;
      // Only a repair is the latest with such versions before it.
      if (change?.latest)
        this.file
          .sql('UPDATE notifications SET voided_by = ? WHERE id = ? AND version >= ? AND voided_by = 0')
          .run(this.seq, id, version);
      this.file
        .sql('INSERT OR IGNORE INTO notifications VALUES (?, ?, ?, ?, ?, ?, ?, 0)')
        .run(id, version, kind, state, Date.parse(modified), recorded, this.seq);
    }
  }

  private addFaults({ sender, errors }: Rejection, time: number, recorded: number): void {
    const insert = this.file.sql('INSERT OR IGNORE INTO faults VALUES (?, ?, ?, ?, ?, ?)');
    for (const { code, field } of errors)
      insert.run(time, this.seq, code, fieldPattern(field), sender, recorded);
  }

  /** With an end that is archived, a range tells only of the events after the archive, and the rest count as archived. */
  private seqsOf(first: string, last: string, time: number): (number | undefined)[] {
    const [from, to] = [first, last].map((id) => this.file.seqOf(id, this.seq));
    if (from === undefined || to === undefined) noteGone(this.file, '', { first: 0, last: 0, until: time });
    return to === undefined ? [] : [from ?? 1, to];
  }

  private addDeliveries({ ranges, acknowledged = [] }: Deliveries, time: number): void {
    const { file, seq } = this;
    const totalsBefore = file.sql<{ sent: number; skipped: number }>(
      `SELECT sent_total AS sent, skipped_total AS skipped FROM deliveries
       WHERE destination = ? ORDER BY last DESC, seq DESC LIMIT 1`,
    );
    for (const { destination, first, last, count, skipped } of ranges) {
      const before = totalsBefore.get(destination) ?? { sent: 0, skipped: 0 };
      // An expired track change is held back on purpose, and must not read as a loss for ever.
      const lost = skipped === 'expired' ? 0 : count;
      const totals = skipped ? [before.sent, before.skipped + lost] : [before.sent + count, before.skipped];
      const [from, to] = this.seqsOf(first.id, last.id, time);
      file
        .sql('INSERT OR IGNORE INTO deliveries VALUES (?, ?, ?, ?, ?, ?, ?, ?)')
        .run(destination, to, seq, from, time, skipped, ...totals);
    }
    // Rows only go forwards, so that one who reads old events again does not alter what was known.
    const insert = file.sql(
      `INSERT INTO acknowledgements SELECT @destination, @subscriber, @to, @from, @at, @time WHERE NOT EXISTS
         (SELECT 1 FROM acknowledgements WHERE destination = @destination AND subscriber = @subscriber AND last >= @to)`,
    );
    for (const { destination, subscriber, first, last, at } of acknowledged) {
      const [from, to] = first && last ? this.seqsOf(first, last, time) : [];
      // The row at 0 tells since when the subscriber is known.
      insert.run({ destination, subscriber, to: 0, from: 0, at, time });
      if (from && to) insert.run({ destination, subscriber, to, from, at, time });
    }
  }
}
