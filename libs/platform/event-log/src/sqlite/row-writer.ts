import type { Database, Statement, Transaction } from 'better-sqlite3';
import { mapAttachments } from '../attachments';
import { type Append, RevisionConflict, type SealedEvent } from '../event-log.port';
import { packAttachment, packBody } from '../packing';
import { recordingTime } from '../recording-time';
import { batchOf, selectRows } from './rows';
import { whenUnlocked } from './when-unlocked';

type Packed = readonly (readonly [event: SealedEvent, packed: (Buffer | null)[]])[];

function pack(event: SealedEvent): Packed[number] {
  const packed = mapAttachments<Buffer, Buffer>(event.attachments, (one) => packAttachment(one, event.data));
  return [event, [packBody(event), packed?.original ?? null, packed?.text ?? null]];
}

/** Stores each call's appends in one transaction. */
export class RowWriter {
  private readonly hashAt: Statement<[string, number], string>;
  private readonly firstRevision: Statement<[string], number | null>;
  private readonly lastClock: Statement<[], number | null>;
  private readonly insert: Statement;
  private readonly storeAll: Transaction<(appends: readonly Packed[]) => void>;

  constructor(private readonly db: Database) {
    this.hashAt = db
      .prepare<[string, number], string>(
        'SELECT lower(hex(hash)) FROM events WHERE stream = ? AND revision = ?',
      )
      .pluck();
    this.firstRevision = db
      .prepare<[string], number | null>('SELECT min(revision) FROM events WHERE stream = ?')
      .pluck();
    this.lastClock = db
      .prepare<[], number | null>('SELECT clock FROM events ORDER BY position DESC LIMIT 1')
      .pluck();
    this.insert = db.prepare(
      `INSERT INTO events VALUES (?, ?, ?, '', ?, unhex(?), ?, '', '', ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
    );
    this.storeAll = db.transaction((appends) => this.store(appends));
  }

  /** Events are packed before the lock is taken, so only the inserts and one sync lie between their time and their commit. */
  write(appends: readonly Append[]): Promise<void> {
    const packed = appends.map(({ events }) => events.map(pack));
    return whenUnlocked(() => this.storeAll.immediate(packed));
  }

  private store(appends: readonly Packed[]): void {
    const now = Date.now();
    let clock = this.lastClock.get() ?? this.latestTime();
    for (const events of appends) {
      const first = events[0]?.[0];
      if (first && !first.number && !this.follows(first)) throw new RevisionConflict(first.stream);
      for (const [event, packed] of events) {
        const { stream, revision, type, hash, imported } = event;
        const time = recordingTime(event, clock, now);
        const next = Math.max(clock, time);
        const values = [stream, revision, type, hash, imported ? 1 : 0, next, next - time, ...packed];
        if (this.insert.run(event.number ?? null, values).changes > 0) clock = next;
        else if (this.hashAt.get(stream, revision) !== hash) throw new RevisionConflict(stream);
      }
    }
  }

  private follows({ stream, revision, previous }: SealedEvent): boolean {
    // An archived stream must not begin again.
    if (revision === 0) return !this.firstRevision.get(stream);
    const before = this.hashAt.get(stream, revision - 1);
    return before !== undefined && before === (previous ?? before);
  }

  /** For a log whose last row has no clock. */
  private latestTime(): number {
    const parts = 'hashed';
    const { events } = batchOf(selectRows(this.db, 'ORDER BY position DESC', parts).iterate(), { parts });
    return Math.max(0, ...events.map(({ recordedAt }) => recordedAt));
  }
}
