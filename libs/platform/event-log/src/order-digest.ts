import { createHash } from 'node:crypto';
import { RULES_STREAM } from '@kulkutie/contracts';
import type { SealedEvent } from './event-log.port';

/** A platform writes this event as it first starts, so an import may find it already there, ahead of its place. */
export function isFirstRules({ stream, revision }: Pick<SealedEvent, 'stream' | 'revision'>): boolean {
  return revision === 0 && stream === RULES_STREAM;
}

/** Sums up a run of events and their order across streams, which no stream's own chain covers. It leaves out the first rules. */
export class OrderDigest {
  private readonly sha = createHash('sha256');

  add(event: Pick<SealedEvent, 'stream' | 'revision' | 'hash'>): void {
    if (!isFirstRules(event)) this.sha.update(event.hash);
  }

  /** More may be added afterwards. */
  hex(): string {
    return this.sha.copy().digest('hex');
  }
}
