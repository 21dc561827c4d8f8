import { ANY, MaxAppendSizeExceededError, NO_STREAM, WrongExpectedVersionError } from '@eventstore/db-client';
import { UserError } from '@kulkutie/errors';
import { type EventLog, RevisionConflict, type SealedEvent } from '../event-log.port';
import { continues } from '../limits';
import { attachmentRecords, attachmentStream } from './attachment-records';
import type { Connection } from './connection';
import { type Proposal, propose } from './records';

/** The default of EventStoreDB 24.10. A server with a lower limit names it in its refusal. */
const DEFAULT_MAX_APPEND_BYTES = 1024 * 1024;

export class Writer {
  private maxAppendBytes = DEFAULT_MAX_APPEND_BYTES;

  constructor(
    private readonly connection: Connection,
    private readonly reader: Pick<EventLog, 'read'>,
  ) {}

  /** In order. Neighbours that continue one stream share a call while they fit. */
  async store(appends: readonly (readonly SealedEvent[])[], notBefore: number): Promise<void> {
    let call: Proposal[] = [];
    let size = 0;
    for (const events of appends) {
      const proposals = events.map((event) => propose(event, notBefore));
      const more = proposals.reduce((sum, proposal) => sum + proposal.size, 0);
      const [last, first] = [call.at(-1)?.event, events[0]];
      if (!(last && first && continues(last, first)) || size + more > this.maxAppendBytes) {
        await this.send(call);
        call = [];
        size = 0;
      }
      for (const proposal of proposals) call.push(proposal);
      size += more;
    }
    await this.send(call);
  }

  /** The server checks only the revision, so the event before is read first. No event is there before its attachments. */
  private async prepare(events: readonly SealedEvent[]): Promise<void> {
    const [first] = events;
    if (!first || !(first.previous || events.some(({ attachments }) => attachments))) return;
    const { stream, revision, previous } = first;
    const from = Math.max(revision - 1, 0);
    const held = await this.reader.read(stream, { from, limit: events.length + 1, parts: 'none' });
    if (previous && held[0]?.hash !== previous) throw new RevisionConflict(stream);
    // A repeat must not bring back what has been erased.
    for (const event of events.slice(from + held.length - revision))
      for (const record of attachmentRecords(event)) {
        const options = { ...this.connection.callOptions, expectedRevision: ANY } as const;
        await this.connection.retrying((client) =>
          client.appendToStream(attachmentStream(event), record, options),
        );
      }
  }

  private async send(proposals: readonly Proposal[]): Promise<void> {
    await this.prepare(proposals.map(({ event }) => event));
    for (let rest = proposals; rest[0];) {
      let size = 0;
      const part = rest.filter(
        (proposal, index) => (size += proposal.size) <= this.maxAppendBytes || index === 0,
      );
      rest = rest.slice(await this.sendPart(rest[0].event, part));
    }
  }

  /** How many of the events are now known to be stored. */
  private async sendPart({ stream, revision, id }: SealedEvent, part: readonly Proposal[]): Promise<number> {
    const records = part.map(({ record }) => record);
    const expectedRevision = revision === 0 ? NO_STREAM : BigInt(revision - 1);
    try {
      const { success } = await this.connection.retrying((client) =>
        client.appendToStream(stream, records, { ...this.connection.callOptions, expectedRevision }),
      );
      if (success) return part.length;
    } catch (error) {
      if (error instanceof MaxAppendSizeExceededError) {
        this.maxAppendBytes = Math.min(error.maxAppendSize, this.maxAppendBytes - 1);
        if (part.length > 1) return 0;
        throw new UserError(
          `event ${id} is over EventStoreDB's limit of ${error.maxAppendSize} bytes; raise its MaxAppendSize to ${DEFAULT_MAX_APPEND_BYTES}`,
        );
      }
      if (!(error instanceof WrongExpectedVersionError)) throw error;
    }
    // The server also refuses a repeat of which it holds only the first part.
    const stored = await this.reader.read(stream, { from: revision, limit: part.length, parts: 'none' });
    if (stored.length > 0 && stored.every(({ hash }, index) => hash === part[index]?.event.hash))
      return stored.length;
    throw new RevisionConflict(stream);
  }
}
