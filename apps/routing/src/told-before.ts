import type { JetStreamManager, StreamInfo } from '@nats-io/jetstream';
import type { CloudEvent } from '@kulkutie/contracts';
import { eventRefIn, writtenOffAt } from '@kulkutie/nats';

const READ_MILLIS = 3000;

/**
 * The track changes that a destination got before the log lost them, as in a restore.
 * When their causes are sent again they are made again, with the same IDs, and must not be announced twice.
 */
export class ToldBefore {
  /** By subject, which names the station and the train. */
  private readonly ids = new Map<string, Set<string>>();

  /** It reads nothing unless the stream is older than a loss that the operator has accepted. */
  static async read(
    jsm: JetStreamManager,
    destination: string,
    { config, state }: StreamInfo,
  ): Promise<ToldBefore> {
    const told = new ToldBefore();
    const lostAt = await writtenOffAt(jsm);
    if (state.messages === 0 || Date.parse(state.first_ts) > lostAt) return told;
    const filter_subjects = `kulkutie.out.${destination}.trackchange.>`;
    const consumer = await jsm.jetstream().consumers.get(config.name, { filter_subjects });
    const { num_pending: count } = await consumer.info(true);
    if (count === 0) return told;
    for await (const message of await consumer.fetch({ max_messages: count, expires: READ_MILLIS })) {
      const { subject, time, headers, info } = message;
      if (time.getTime() > lostAt) told.ids.delete(subject);
      else if (eventRefIn(headers))
        told.ids.set(
          subject,
          (told.ids.get(subject) ?? new Set<string>()).add(message.json<CloudEvent>().id),
        );
      if (info.deliverySequence === count) return told;
    }
    // Twice is better than never.
    return new ToldBefore();
  }

  has(subject: string, id: string): boolean {
    return this.ids.get(subject)?.has(id) ?? false;
  }

  /** Give events in log order. After a new change the screens show something else, so an old one is news again. */
  holdsBack(subject: string, id: string): boolean {
    if (this.has(subject, id)) return true;
    this.ids.delete(subject);
    return false;
  }
}
