import type { EventLog, StoredEvent } from '@kulkutie/event-log';
import { type Seal, Sealer, type SealerState } from './seal';

/** Where an export ended, so that the next one need not read the log up to there. */
export type Bookmark = SealerState & Pick<StoredEvent, 'stream' | 'revision' | 'hash' | 'position'>;

export interface MarkedSeal extends Seal {
  readonly bookmark?: Bookmark;
}

export function bookmarkAt({ stream, revision, hash, position }: StoredEvent, sealer: Sealer): Bookmark {
  return { ...sealer.state, stream, revision, hash, position };
}

/** The bookmark, if it gives the seal and this log has the very event in the very place. */
export async function bookmarkIn(
  log: EventLog,
  seal: Seal,
  bookmark?: Bookmark,
): Promise<Bookmark | undefined> {
  if (bookmark?.events !== seal.events || new Sealer(bookmark).seal.digest !== seal.digest) return undefined;
  const [event] = await log.read(bookmark.stream, { from: bookmark.revision, limit: 1, parts: 'hashed' });
  return event?.hash === bookmark.hash && event.position === bookmark.position ? bookmark : undefined;
}
