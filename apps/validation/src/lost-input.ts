import type { JetStreamManager } from '@nats-io/jetstream';
import { jetStreams, type Origin } from '@kulkutie/contracts';
import { idOfItem } from '@kulkutie/decoder';
import { type EventLog, positionBefore, unseal } from '@kulkutie/event-log';
import { unlessNoStream } from '@kulkutie/nats';

/**
 * Whether NATS's store has gone back, as after a restore, or a power cut with no sync: the log then has input that its
 * sender's queue has never held. What else NATS had acknowledged is gone, and only the senders can bring it back.
 * @param since When NATS last took note of the log. It cannot have lost anything earlier.
 */
export async function findLostInput(
  jsm: JetStreamManager,
  log: EventLog,
  since: number,
  signal: AbortSignal,
): Promise<string | undefined> {
  for await (const events of log.readAll(await positionBefore(log, since))) {
    if (signal.aborted) break;
    const latest = new Map<string, Origin>();
    for (const event of events) {
      const origin = event.imported ? undefined : unseal(event).meta.origin;
      if (origin && event.id === idOfItem(origin)) latest.set(origin.sender, origin);
    }
    for (const origin of latest.values()) {
      if (await hasHeld(jsm, origin)) continue;
      return (
        `NATS's store has gone back: the log has input of ${origin.sender} that its queue never held. Have the senders ` +
        `send again what they sent after ${new Date(since).toISOString()}, and then restart validation`
      );
    }
  }
  return undefined;
}

async function hasHeld(jsm: JetStreamManager, { sender, receipt }: Origin): Promise<boolean> {
  const stream = jetStreams.in(sender);
  const info = await jsm.streams.info(stream).catch(unlessNoStream);
  if (!info || info.state.last_seq < receipt.sequence) return false;
  // Later input may have taken its sequence.
  const message = await jsm.streams.getMessage(stream, { seq: receipt.sequence });
  return !message || message.time.getTime() === receipt.at;
}
