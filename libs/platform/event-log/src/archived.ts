import { ARCHIVE_STREAM, ARCHIVED, type Archived, type ArchiveFile, STUB } from '@kulkutie/contracts';
import type { EventLog } from './event-log.port';
import { unseal } from './hash-chain';

/** The first `events` events of a log, of which it holds only some. `files` are all that hold them, oldest first. */
export interface Archive extends Omit<Archived, 'firstStub'> {
  /** Of the event that records it. */
  readonly revision: number;
}

/** Undefined for a log that holds all its events. */
export async function archiveOf(log: Pick<EventLog, 'read'>): Promise<Archive | undefined> {
  const records = await archiveRecords(log);
  for (const { firstStub, ...record } of records.toReversed()) {
    if (!firstStub) continue;
    const { stream, revision } = firstStub;
    const [event] = await log.read(stream, { from: revision, limit: 1, parts: 'none' });
    if (event?.type === STUB) return { ...record, files: filesOf(records, record.events) };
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
