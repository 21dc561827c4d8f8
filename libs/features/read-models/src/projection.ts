import type { EventKind } from '@kulkutie/api-types';
import type { Judgement } from '@kulkutie/calls';
import type { Deliveries, Rejection } from '@kulkutie/contracts';
import type { Guard, StoredEvent } from '@kulkutie/event-log';
import type { Notification, Timetable } from '@kulkutie/kinds';
import { fieldPattern, idKey, keys } from './keys';
import { blockOf, type Checkpoint, type ModelFile } from './model-file';
import { type Parsed, parseEvent } from './parse-event';
import { RowWriter } from './row-writer';
import { RunIndex, stateToKeep } from './run-index';

/** Only an audit reads these whole, and an audit reads the log. */
const NOT_COPIED = new Set<EventKind>(['judgement', 'deliveries', 'unknown']);
/** It keeps its number, so that delivery records still count right. */
const UNREADABLE: Parsed = { kind: 'unknown', time: 0, filing: { keys: [] } };

/**
 * Adds consecutive events of the log, and moves the checkpoint in the same transaction.
 * Those that another process has added meanwhile are passed over.
 */
export function project(file: ModelFile, events: readonly StoredEvent[], guard: Guard): void {
  file.db
    .transaction(() => {
      const checkpoint = file.checkpoint();
      const fresh = events.filter(({ position }) => position > (checkpoint.position ?? ''));
      new Projection(file, checkpoint).addAll(fresh, guard);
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

  constructor(
    private readonly file: ModelFile,
    checkpoint: Checkpoint,
  ) {
    this.seq = checkpoint.seq;
    this.routeSets = checkpoint.routeSets;
    this.marks = new RowWriter(file, 'marks', 3);
    this.messageIds = new RowWriter(file, 'message_ids', 3);
    this.runs = new RunIndex(file);
  }

  addAll(events: readonly StoredEvent[], guard: Guard): void {
    const last = events.at(-1);
    if (!last) return;
    for (const event of events) {
      const parsed = guard(event.id, () => parseEvent(event)) ?? UNREADABLE;
      this.seq++;
      this.addEvent(event, parsed);
      this.index(parsed);
      guard(event.id, () => this.addDetails(parsed));
    }
    for (const writer of [this.marks, this.messageIds, this.runs]) writer.flush();
    this.file
      .sql('UPDATE checkpoint SET position = ?, stream = ?, revision = ?, hash = ?, seq = ?, route_sets = ?')
      .run(last.position, last.stream, last.revision, last.hash, this.seq, this.routeSets);
  }

  private addEvent(
    { id, stream, revision, data }: StoredEvent,
    { kind, time, causedBy, filing, data: parsed }: Parsed,
  ): void {
    const { file, seq } = this;
    const cause = causedBy === undefined ? undefined : file.seqOf(causedBy, seq);
    const version = kind === 'routeset' ? ++this.routeSets : filing.version;
    const copy = kind === 'judgement' ? stateToKeep(parsed as Judgement) : NOT_COPIED.has(kind) ? null : data;
    const replaces = filing.replaces === undefined ? null : Number(filing.replaces);
    file
      .sql('INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)')
      .run(seq, idKey(id), kind, time, filing.happened, cause, version, replaces, id, stream, revision, copy);
  }

  private index({ kind, time, msgId, filing }: Parsed): void {
    const { marks, messageIds, seq } = this;
    for (const key of filing.keys) marks.add(key, time, seq);
    if (!NOT_COPIED.has(kind)) marks.add(keys.kind(kind), time, seq);
    if (filing.messageId !== undefined) messageIds.add(blockOf(seq), filing.messageId, seq);
    if (msgId !== undefined) messageIds.add(blockOf(seq), msgId, seq);
  }

  private addDetails({ kind, data, time }: Parsed): void {
    if (kind === 'timetable') this.runs.addTimetable(data as Timetable, time);
    else if (kind === 'judgement') this.runs.addJudgement(data as Judgement);
    else if (kind === 'rejection') this.addFaults(data as Rejection, time);
    else if (kind === 'deliveries') this.addDeliveries(data as Deliveries, time);
    else if (kind === 'trackwork' || kind === 'restriction') {
      const { id, version, state, modified } = data as Notification;
      this.file
        .sql('INSERT OR IGNORE INTO notifications VALUES (?, ?, ?, ?, ?, ?, ?)')
        .run(id, version, kind, state, Date.parse(modified), time, this.seq);
    }
  }

  private addFaults({ sender, errors }: Rejection, time: number): void {
    const insert = this.file.sql('INSERT OR IGNORE INTO faults VALUES (?, ?, ?, ?, ?)');
    for (const { code, field } of errors) insert.run(time, this.seq, code, fieldPattern(field), sender);
  }

  private addDeliveries({ ranges }: Deliveries, time: number): void {
    const { file, seq } = this;
    const totalsBefore = file.sql<{ sent: number; skipped: number }>(
      `SELECT sent_total AS sent, skipped_total AS skipped FROM deliveries
       WHERE destination = ? ORDER BY last DESC, seq DESC LIMIT 1`,
    );
    for (const { destination, first, last, count, skipped } of ranges) {
      const before = totalsBefore.get(destination) ?? { sent: 0, skipped: 0 };
      const totals = skipped ? [before.sent, before.skipped + count] : [before.sent + count, before.skipped];
      file
        .sql('INSERT OR IGNORE INTO deliveries VALUES (?, ?, ?, ?, ?, ?, ?, ?)')
        .run(destination, file.seqOf(last.id, seq), seq, file.seqOf(first.id, seq), time, skipped, ...totals);
    }
  }
}
