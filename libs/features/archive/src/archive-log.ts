import { mkdirSync } from 'node:fs';
import {
  ARCHIVE_STREAM,
  ARCHIVED,
  type Archived,
  type ArchiveFile,
  eventId,
  THINNED,
  type Thinned,
} from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import {
  archiveOf,
  archiveRecords,
  type EventLog,
  filesOf,
  isFirstRules,
  numberAt,
  RevisionConflict,
  seal,
  type SealedEvent,
  type StoredEvent,
} from '@kulkutie/event-log';
import { missingIn, nameDrafts } from './archive-file';
import { ArchivedMeanwhile, KeptDigest } from './archived-part';
import { draftDays } from './day-files';
import { LogCheck } from './log-check';
import { removeAbandoned } from './partial-files';
import { Sealer, type SealerState } from './seal';
import { type Cut, cutsFor } from './stubs';
import { type Laggard, unreadIn } from './unread';
import { archivedPartOf, type CheckOptions, readChecked, sizeOf } from './verify-log';

/** What a kill can undo, when the first archiving has years to do. */
const FILES_A_ROUND = 10;
/** A transaction of about so many events holds up no message for long. */
const EVENTS_AT_ONCE = 500;

export interface ArchiveRequest extends Omit<CheckOptions, 'seal'> {
  readonly folder: string;
  readonly before: number;
  readonly now: number;
  /** How long destinations keep their messages. A service with no checkpoint reads that far back. */
  readonly retentionMillis: number;
  readonly by?: string;
  /** What the evidence tree needs to go on after so many events. It is asked while the log still has them. */
  readonly tree?: (events: number) => Promise<unknown>;
  /** Does the log's erasures in files, as one that ran while they were written could not see them. */
  readonly erase?: (files: readonly ArchiveFile[]) => Promise<void>;
}

export interface ArchiveResult {
  /** The new ones. */
  readonly files: ArchiveFile[];
  removed: number;
  /** It has not read archived events yet, so they stay. */
  laggard?: Laggard;
  /** Earlier files that are not in the folder. What the log has of their events stays. */
  missing: readonly ArchiveFile[];
}

/**
 * Writes what was recorded before a time to files, reads them back, logs that, and then removes what the platform can
 * do without. Each step leaves a whole log, so it is safe to kill and to repeat.
 */
export async function archiveLog(log: EventLog, request: ArchiveRequest): Promise<ArchiveResult> {
  mkdirSync(request.folder, { recursive: true });
  removeAbandoned(request.folder);
  // A kill may have come between their record and this.
  const last = (await archiveRecords(log)).findLast(({ files }) => files.length > 0)?.files ?? [];
  if (missingIn(request.folder, last).length === 0) await request.erase?.(last);
  const archiver = new Archiver(log, request);
  try {
    while ((await archiver.round()) === FILES_A_ROUND);
    return archiver.result;
  } catch (error) {
    throw error instanceof RevisionConflict ? new ArchivedMeanwhile() : error;
  }
}

function refuseDamage({ damage }: LogCheck): void {
  if (damage) throw new UserError(`the log is damaged, so nothing more is archived: ${damage.message}`);
}

class Archiver {
  readonly result: ArchiveResult = { files: [], removed: 0, missing: [] };
  private head: SealedEvent | undefined;
  /** Of the log as this began, or it would archive its own records. */
  private end: string | undefined;

  constructor(
    private readonly log: EventLog,
    private readonly request: ArchiveRequest,
  ) {}

  /** Gives the number of new files. */
  async round(): Promise<number> {
    const { log, request } = this;
    this.head = await this.lastRecord();
    this.end ??= (await log.last('none'))?.position ?? '';
    const records = await archiveRecords(log);
    const previous = records.at(-1);
    const sealer = new Sealer(previous?.sealer as SealerState | undefined);
    const drafts = await draftDays(request.folder, this.checkedAfter(sealer.events), sealer, FILES_A_ROUND);
    const files = drafts.map(({ file }) => file);
    const tree = files.length > 0 ? await request.tree?.(sealer.events) : previous?.tree;
    this.result.missing = missingIn(request.folder, filesOf(records));
    const cuts = await this.choose([...filesOf(records), ...files]);
    if (files.length + cuts.length > 0) {
      await nameDrafts(request.folder, drafts);
      const firstStub = cuts[0] && { stream: cuts[0].stub.stream, revision: cuts[0].stub.revision };
      const { events, state } = sealer;
      await this.record<Archived>(ARCHIVED, {
        files,
        events,
        sealer: state,
        tree,
        firstStub,
        by: request.by,
      });
      this.result.files.push(...files);
      await request.erase?.(files);
    }
    await this.remove(cuts);
    return files.length;
  }

  /** Damage must not be sealed into a file, nor into the sum of what is kept, so all is checked from the log's start. */
  private async *checkedAfter(archived: number): AsyncIterable<StoredEvent> {
    const { log, end = '' } = this;
    const { before, known, onProgress } = this.request;
    const check = new LogCheck([], known && { ...known, newest: undefined });
    const size = await sizeOf(log);
    // They have no day, so they go with the next event.
    const rules: StoredEvent[] = [];
    try {
      check.begin(await archivedPartOf(log));
      for await (const batch of readChecked(log, check)) {
        refuseDamage(check);
        const { events } = check.sealer;
        for (const event of batch.slice(Math.max(0, batch.length - (events - archived)))) {
          if (event.recordedAt >= before || event.position > end) return;
          if (isFirstRules(event)) rules.push(event);
          else yield* [...rules.splice(0), event];
        }
        onProgress?.('archived', events, events / size);
      }
      refuseDamage(check);
    } finally {
      check.close();
    }
  }

  private async choose(files: readonly ArchiveFile[]): Promise<Cut[]> {
    const { log, request, result } = this;
    const newest = files.at(-1);
    if (!newest || !log.thin) return [];
    const { laggard, places } = await unreadIn(log, request.now - request.retentionMillis);
    const last = Math.min(newest.last, laggard ? numberAt(laggard.position || undefined) : Infinity);
    result.laggard = last < newest.last ? laggard : undefined;
    const now = Math.min(request.now, laggard?.since ?? Infinity);
    const cuts: Cut[] = [];
    const bounds = { last, now, until: Date.parse(newest.to), places, missing: result.missing };
    for await (const cut of cutsFor(log, bounds)) cuts.push(cut);
    return cuts;
  }

  private async remove(cuts: readonly Cut[]): Promise<void> {
    const { log, result } = this;
    let [batch, events]: [StoredEvent[], number] = [[], 0];
    for (const [index, cut] of cuts.entries()) {
      batch.push(cut.stub);
      if ((events += cut.events) < EVENTS_AT_ONCE && index < cuts.length - 1) continue;
      if ((await this.lastRecord())?.hash !== this.head?.hash) throw new ArchivedMeanwhile();
      await log.thin?.(batch);
      result.removed += events;
      [batch, events] = [[], 0];
      this.request.onProgress?.('removed', result.removed, (index + 1) / cuts.length);
    }
    const archive = await archiveOf(log);
    if (!archive || archive.kept) return;
    const kept = new KeptDigest();
    scan: for await (const read of log.readAll(undefined, { parts: 'hashed' })) {
      for (const event of read) {
        const number = numberAt(event.position);
        if (number > archive.events) break scan;
        kept.add({ ...event, number });
      }
    }
    await this.record<Thinned>(THINNED, { of: archive.revision, kept: kept.hex() });
  }

  private async lastRecord(): Promise<StoredEvent | undefined> {
    return (await this.log.read(ARCHIVE_STREAM, { backwards: true, limit: 1, parts: 'none' }))[0];
  }

  private async record<Data>(type: string, data: Data): Promise<void> {
    const time = new Date().toISOString();
    const id = eventId(ARCHIVE_STREAM, this.head?.hash ?? '', time);
    this.head = seal(ARCHIVE_STREAM, this.head, { id, type, data, meta: { time } });
    await this.log.append([{ events: [this.head] }]);
  }
}
