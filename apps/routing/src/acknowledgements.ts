import { AckPolicy, type ConsumerInfo, DeliverPolicy, type JetStreamManager } from '@nats-io/jetstream';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { type Acknowledgement, type CloudEvent, jetStreams, REJECTIONS } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { eventRefIn } from '@kulkutie/nats';
import { JSM, LOGGER, type Logger, pause, Term } from '@kulkutie/runtime';
import { DeliveryRecorder } from './delivery-recorder';

const ROUND_MILLIS = 2000;

/** Records how far the destinations' durable consumers have acknowledged. NATS knows that only for now. */
@Injectable()
export class Acknowledgements implements OnModuleInit {
  private readonly floors = new Map<string, ConsumerInfo['ack_floor']>();

  constructor(
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Term) private readonly term: Term,
    @Inject(DeliveryRecorder) private readonly recorder: DeliveryRecorder,
  ) {}

  onModuleInit(): void {
    void this.watch(this.term.signal);
  }

  private async watch(signal: AbortSignal): Promise<void> {
    for (await pause(ROUND_MILLIS, signal); !signal.aborted; await pause(ROUND_MILLIS, signal)) {
      for (const destination of [...this.recorder.cursors.keys()].filter((name) => name !== REJECTIONS)) {
        try {
          for await (const news of this.news(destination))
            if (!signal.aborted) this.recorder.acknowledge(news);
        } catch (error) {
          // The next look makes up for it, and a stream that is really away shows as a delivery's problem.
          this.logger.debug({ destination }, `acknowledgements not read: ${messageOf(error)}`);
        }
      }
    }
  }

  /** What is new since it was last asked about the destination. */
  private async *news(destination: string): AsyncGenerator<Acknowledgement> {
    for await (const consumer of this.jsm.consumers.list(jetStreams.out(destination))) {
      if (!tellsOfEveryEvent(consumer, destination)) continue;
      const { name, created, ack_floor: floor } = consumer;
      const [key, at] = [`${destination} ${name} ${created}`, Date.now()];
      const before = this.floors.get(key);
      if (before?.stream_seq === floor.stream_seq) continue;
      const span = await this.spanOf(consumer, before);
      this.floors.set(key, floor);
      if (span || !before) yield { destination, subscriber: name, ...span, at };
    }
  }

  private async spanOf(
    { stream_name: stream, ack_floor: floor, config, created }: ConsumerInfo,
    before?: ConsumerInfo['ack_floor'],
  ): Promise<Pick<Acknowledgement, 'first' | 'last'> | undefined> {
    // The floor also passes what has expired unread, so it vouches for no more messages than were delivered.
    const delivered = floor.consumer_seq - (before?.consumer_seq ?? 0);
    const oldest = before ? before.stream_seq + 1 : (await this.jsm.streams.info(stream)).state.first_seq;
    const start = Math.max(oldest, floor.stream_seq - delivered + 1, config.opt_start_seq ?? 1);
    if (start > floor.stream_seq) return undefined;
    const [first, last] = await Promise.all(
      [start, floor.stream_seq].map((seq) => this.eventAt(stream, seq)),
    );
    if (!last) return undefined;
    // Redeliveries count too, and so may reach back past where the consumer began.
    const isSure = first && (config.deliver_policy === DeliverPolicy.All || first.at >= Date.parse(created));
    return { first: isSure ? first.id : last.id, last: last.id };
  }

  private async eventAt(stream: string, seq: number): Promise<{ id: string; at: number } | undefined> {
    const message = await this.jsm.streams.getMessage(stream, { seq });
    if (!message || !eventRefIn(message.header)) return undefined;
    return { id: message.json<CloudEvent>().id, at: message.time.getTime() };
  }
}

/** One with a filter passes over events, and one that is not durable has no name to go on record under. */
function tellsOfEveryEvent({ config }: ConsumerInfo, destination: string): boolean {
  const filters = config.filter_subjects ?? [config.filter_subject ?? '>'];
  return (
    config.durable_name !== undefined &&
    config.ack_policy !== AckPolicy.None &&
    filters.some((filter) => filter === '>' || filter === `kulkutie.out.${destination}.>`)
  );
}
