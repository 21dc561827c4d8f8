import {
  ARCHIVE_STREAM,
  ARCHIVED,
  type Archived,
  type ArchiveFile,
  STUB,
  THINNED,
  type Thinned,
} from '@kulkutie/contracts';
import type { EventLog } from './event-log.port';
import { unseal } from './hash-chain';

/** The first `events` events of a log, of which it holds only some. `files` are all that hold them, oldest first. */
export interface Archive extends Omit<Archived, 'firstStub'> {
  /** Of the event that records it. */
  readonly revision: number;
  /** As `Thinned` has it. Absent while the removal is unfinished. */
  readonly kept?: string;
}

/** Undefined for a log that holds all its events. */
export async function archiveOf(log: Pick<EventLog, 'read'>): Promise<Archive | undefined> {
  const records = await archiveRecords(log);
  for (const { firstStub, ...record } of records.toReversed()) {
    if (!firstStub) continue;
    const { stream, revision } = firstStub;
    const [event] = await log.read(stream, { from: revision, limit: 1, parts: 'none' });
    if (event && event.type !== STUB) continue;
    const later = await log.read(ARCHIVE_STREAM, { from: record.revision + 1, parts: 'hashed' });
    const thinned = later.filter(({ type }) => type === THINNED).map((one) => unseal<Thinned>(one).data);
    const kept = thinned.find(({ of }) => of === record.revision)?.kept;
    return { ...record, kept, files: filesOf(records, record.events) };
  }
  return undefined;
}

export async function archiveRecords(log: Pick<EventLog, 'read'>): Promise<(Archived & Archive)[]> {
  return (await log.read(ARCHIVE_STREAM, { parts: 'hashed' }))
    .filter(({ type }) => type === ARCHIVED)
    .map((event) => ({ ...unseal<Archived>(event).data, revision: event.revision }));
}

export function filesOf(records: readonly Archived[], events = Infinity): ArchiveFile[] {
  return records.flatMap(({ files }) => files).filter(({ last }) => last <= events);
}
