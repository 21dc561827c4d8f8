import { createHash } from 'node:crypto';
import { type ArchiveFile, STUB } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import type { SealedEvent } from '@kulkutie/event-log';
import type { SealerState } from './seal';

/** The start of a log, of which it holds only some events. It is all that a check needs, and an export's header has it. */
export interface ArchivedPart {
  /** Of the `Archived` event. */
  readonly revision: number;
  readonly sealer: SealerState;
  /** Absent while the removal is unfinished. */
  readonly kept?: string;
  readonly files: readonly Pick<ArchiveFile, 'name' | 'last'>[];
}

export class ArchivedMeanwhile extends UserError {
  constructor() {
    super('another process has archived the log meanwhile; run this again');
  }
}

/** The seal covers archived events only as a whole. This vouches for those that stay in the log, and for the stubs. */
export class KeptDigest {
  count = 0;
  private readonly sha = createHash('sha256');

  add({ number, recordedAt, hash, type, stream, revision, id, data }: SealedEvent): void {
    this.count++;
    this.sha.update(
      JSON.stringify([number, recordedAt, hash, type === STUB && [stream, revision, id, data]]),
    );
  }

  hex(): string {
    return this.sha.copy().digest('hex');
  }
}

/** For a sentence. */
export function namesOf(files: readonly Pick<ArchiveFile, 'name'>[]): string {
  const names = files.map(({ name }) => name);
  return names.length <= 3
    ? names.join(', ')
    : `the ${names.length} files from ${names[0]} to ${names.at(-1)}`;
}
