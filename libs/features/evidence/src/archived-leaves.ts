import { readArchiveFile } from '@kulkutie/archive';
import type { Archive, StoredEvent } from '@kulkutie/event-log';
import { Archived } from '@kulkutie/read-models';
import { type Peak, peaksOf } from './merkle';

/** The leaves of the events that are archived. The log has their peaks, which is all that later leaves need. */
export class ArchivedLeaves {
  readonly count: number;
  readonly peaks: readonly Peak[];
  /** A file can only be read from its start, so one stays open while the leaves are asked for in order. */
  private open?: {
    readonly last: number;
    readonly batches: AsyncIterator<StoredEvent[]>;
    batch: StoredEvent[];
  };

  constructor(
    private readonly archive: Archive,
    private readonly folder: string | undefined,
  ) {
    const hashes = archive.tree as readonly string[];
    this.count = archive.events;
    this.peaks = peaksOf(this.count).map((peak, nth) => ({
      ...peak,
      hash: Buffer.from(hashes[nth] ?? '', 'hex'),
    }));
  }

  /** Puts in the events that are missing. The first is leaf number `start`. */
  async fill(start: number, some: readonly (StoredEvent | undefined)[]): Promise<StoredEvent[]> {
    const events: StoredEvent[] = [];
    for (const event of some) events.push(event ?? (await this.numbered(start + events.length + 1)));
    return events;
  }

  async close(): Promise<void> {
    await this.open?.batches.return?.();
    this.open = undefined;
  }

  private async numbered(number: number): Promise<StoredEvent> {
    if (!this.open || number > this.open.last || number < (this.open.batch[0]?.number ?? 0)) {
      await this.close();
      const files = this.archive.files.filter(({ last }) => last >= number).slice(0, 1);
      if (!this.folder || !files[0])
        throw new Archived(files, undefined, 'the proofs need events that are archived');
      const batches = readArchiveFile(this.folder, files[0])[Symbol.asyncIterator]();
      this.open = { last: files[0].last, batches, batch: [] };
    }
    const { open } = this;
    while ((open.batch.at(-1)?.number ?? 0) < number)
      open.batch = (await open.batches.next()).value as StoredEvent[];
    return open.batch[number - (open.batch[0]?.number ?? 0)] as StoredEvent;
  }
}
