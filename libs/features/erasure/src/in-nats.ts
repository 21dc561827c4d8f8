import { setTimeout as sleep } from 'node:timers/promises';
import { type JetStreamManager, jetstreamManager, type StoredMsg, type StreamInfo } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import {
  type CloudEvent,
  FILLER,
  jetStreams,
  type Origin,
  partsOfInput,
  REJECTIONS,
  type StreamPlace,
  subjects,
} from '@kulkutie/contracts';
import { dataWithoutText, KINDS_WITH_TEXT, type Position } from '@kulkutie/event-log';
import { notificationsIn } from '@kulkutie/kinds';
import { eventRefIn, firstFrom, INGEST_CONSUMER, senderOfQueue } from '@kulkutie/nats';

/** How long routing, and then the subscribers that are at work, get to catch up. */
const PATIENCE_MS = { routing: 10_000, subscribers: 2000 };
/** Version 0.2.0's queues, which are deleted when they have been read. */
const OLD_QUEUES = ['KULKUTIE_IN', 'KULKUTIE_DECODED'];

export interface Sought {
  readonly ids: ReadonlySet<string>;
  readonly origins: readonly Origin[];
  readonly notifications: ReadonlySet<string>;
  /** Where the log ended once the text was gone from it. */
  readonly end: Position;
}

/** Overwrites and deletes the messages that hold erased text. A stream cannot keep a message without it. */
export class NatsSweep {
  removed = 0;
  readonly left: string[] = [];
  readonly notes: string[] = [];

  private constructor(
    private readonly nats: NatsConnection,
    private readonly jsm: JetStreamManager,
    private readonly sought: Sought,
  ) {}

  static async run(nats: NatsConnection, sought: Sought): Promise<NatsSweep> {
    const sweep = new NatsSweep(nats, await jetstreamManager(nats), sought);
    const streams: StreamInfo[] = [];
    for await (const stream of sweep.jsm.streams.list()) streams.push(stream);
    await Promise.all(streams.map((stream) => sweep.sweep(stream)));
    return sweep;
  }

  private async sweep(stream: StreamInfo): Promise<void> {
    const { name } = stream.config;
    const sender = senderOfQueue(stream);
    const [, use, destination = ''] = /^KULKUTIE_(OUT|REPLAY)_(.+)/.exec(name) ?? [];
    if (sender) return this.sweepQueue(stream, sender);
    if (OLD_QUEUES.includes(name))
      this.left.push(`${name}, until ingest has read it; resume any paused sender`);
    if (name === jetStreams.rejected || use === 'OUT') await this.awaitRouting(destination || REJECTIONS);
    if (name === jetStreams.rejected) await this.sweepEvents(name, ['>']);
    else if (use)
      await this.sweepEvents(
        name,
        KINDS_WITH_TEXT.map((kind) => `kulkutie.*.*.${kind}.>`),
      );
  }

  /** It may have read the text before it was erased, and be about to send it. */
  private async awaitRouting(destination: string): Promise<void> {
    const isBehind = async (): Promise<boolean> => {
      const answer = await this.nats.request(subjects.place, destination).catch(() => undefined);
      const place = answer?.json<StreamPlace | null>();
      return Boolean(place && place.position < this.sought.end);
    };
    if (await lasts(isBehind, PATIENCE_MS.routing))
      this.left.push(`what routing has yet to send to ${destination}; see \`kulkutie status\``);
  }

  private async sweepEvents(stream: string, filters: readonly string[]): Promise<void> {
    const found: number[] = [];
    for await (const message of this.messagesIn(stream, filters)) {
      const event = eventRefIn(message.header) && message.json<CloudEvent>();
      if (!event || !this.sought.ids.has(event.id)) continue;
      if (JSON.stringify(event.data) !== JSON.stringify(dataWithoutText(event.type, event.data)))
        found.push(message.seq);
    }
    if (found.length === 0) return;
    const last = found.reduce((one, other) => Math.max(one, other));
    let unread: string[] = [];
    await lasts(
      async () => (unread = await this.subscribersBefore(stream, last)).length > 0,
      PATIENCE_MS.subscribers,
    );
    for (const name of unread)
      this.notes.push(
        `${name} had not read all that was taken out of ${stream}, and should read the state anew`,
      );
    for (const seq of found) await this.remove(stream, seq);
  }

  private async subscribersBefore(stream: string, seq: number): Promise<string[]> {
    const names: string[] = [];
    for await (const { config, delivered, num_pending } of this.jsm.consumers.list(stream))
      if (config.durable_name && num_pending > 0 && delivered.stream_seq < seq)
        names.push(config.durable_name);
    return names;
  }

  /** A duplicate leaves no event, so every judged payload of a kind with free text goes. */
  private async sweepQueue({ config: { name, num_replicas } }: StreamInfo, sender: string): Promise<void> {
    const judgedThrough = (): Promise<number> =>
      this.jsm.consumers.info(name, INGEST_CONSUMER).then(
        ({ ack_floor }) => ack_floor.stream_seq,
        () => 0,
      );
    const filters = KINDS_WITH_TEXT.flatMap((kind) => [
      subjects.in(kind, '*'),
      subjects.inBy('*', kind, '*'),
    ]);
    const found = new Map<number, StoredMsg>();
    const sought = new Set<number>();
    for await (const message of this.messagesIn(name, filters)) found.set(message.seq, message);
    for (const { receipt } of this.sought.origins.filter((origin) => origin.sender === sender)) {
      const message = await this.jsm.streams.getMessage(name, { seq: receipt.sequence });
      if (message?.time.getTime() !== receipt.at) continue;
      found.set(message.seq, message);
      sought.add(message.seq);
    }
    let through = await judgedThrough();
    for (const { seq, subject, data } of found.values())
      if (
        seq > through &&
        notificationsIn(partsOfInput(subject).kind, data).some((id) => this.sought.notifications.has(id))
      )
        sought.add(seq);
    const isWaiting = async (): Promise<boolean> => {
      through = await judgedThrough();
      return [...sought].some((seq) => seq > through);
    };
    if (await lasts(isWaiting, PATIENCE_MS.subscribers))
      this.left.push(`a message that waits in the queue of ${sender}, until it has had its verdict`);
    const judged = [...found.keys()].filter((seq) => seq <= through);
    // A replicated queue must never be empty.
    if (num_replicas > 1 && judged.length > 0)
      await this.jsm.jetstream().publish(subjects.inBy('platform', FILLER, sender));
    for (const seq of judged) await this.remove(name, seq);
  }

  private async *messagesIn(stream: string, filters: readonly string[]): AsyncIterable<StoredMsg> {
    for (const filter of filters)
      for (
        let message, seq = 1;
        (message = await firstFrom(this.jsm, stream, seq, filter));
        seq = message.seq + 1
      )
        yield message;
  }

  private async remove(stream: string, seq: number): Promise<void> {
    try {
      await this.jsm.streams.deleteMessage(stream, seq, true);
      this.removed++;
    } catch (error) {
      // It may have expired or been purged meanwhile.
      if (await this.jsm.streams.getMessage(stream, { seq })) throw error;
    }
  }
}

/** Whether something still holds after a while. */
async function lasts(holds: () => Promise<boolean>, millis: number): Promise<boolean> {
  for (const until = Date.now() + millis; await holds(); await sleep(50)) if (Date.now() > until) return true;
  return false;
}
