import { setTimeout as sleep } from 'node:timers/promises';
import type { Msg, NatsConnection } from '@nats-io/transport-node';
import { isName, partsOfInput } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';

/** A burst is heard to its end before the queue is made, so that none of it is stored ahead of the rest. */
const QUIET_MILLIS = 10;
const LONGEST_BURST_MILLIS = 300;
const ACK_MILLIS = 10_000;
const MAX_HELD_BYTES = 64 * 1024 * 1024;

export interface Queues {
  has(sender: string): boolean;
  /** Makes the sender's queue, or throws the reason why not. False if it was there, and so has what was heard. */
  make(sender: string, kind: string): Promise<boolean>;
}

/**
 * JetStream allows no catch-all stream beside the senders' own, and a sender may choose any name. So this hears what
 * comes under a name that has no queue, has one made, and publishes it again, to be acknowledged to its sender.
 */
export function hearNewSenders(nats: NatsConnection, queues: Queues, signal: AbortSignal): void {
  const held = new Map<string, Msg[]>();
  let heldBytes = 0;

  async function admit(sender: string, kind: string, messages: Msg[]): Promise<void> {
    for (let heard = 0, waited = 0; heard < messages.length && waited < LONGEST_BURST_MILLIS;) {
      heard = messages.length;
      waited += await sleep(QUIET_MILLIS, QUIET_MILLIS);
    }
    try {
      if (await queues.make(sender, kind)) for (const message of messages) publishAgain(nats, message);
    } catch (error) {
      if (!nats.isClosed()) for (const message of messages) refuse(message, 503, messageOf(error));
    } finally {
      held.delete(sender);
      for (const { data } of messages) heldBytes -= data.length;
    }
  }

  function hear(message: Msg): void {
    const { kind, sender } = partsOfInput(message.subject);
    const earlier = held.get(sender);
    if (!earlier && queues.has(sender)) return;
    if (!isName(sender))
      return refuse(
        message,
        400,
        'publish to kulkutie.in.<kind>.<sender>; a sender is 1 to 64 letters, digits, - or _',
      );
    if (heldBytes > MAX_HELD_BYTES) return refuse(message, 503, `the queue of ${sender} is being made`);
    heldBytes += message.data.length;
    const messages = earlier ?? [];
    held.set(sender, messages);
    if (messages.push(message) === 1) void admit(sender, kind, messages);
  }

  if (signal.aborted) return;
  for (const subject of ['kulkutie.in.>', 'kulkutie.by.>']) {
    const subscription = nats.subscribe(subject, {
      callback: (error, message) => void (error ?? hear(message)),
    });
    signal.addEventListener('abort', () => subscription.unsubscribe());
  }
}

/** The acknowledgement is passed on, as the server lets no client publish with another account's reply subject. */
function publishAgain(nats: NatsConnection, message: Msg): void {
  nats
    .request(message.subject, message.data, { headers: message.headers, timeout: ACK_MILLIS })
    .then((ack) => message.respond(ack.data))
    // With no acknowledgement, the sender publishes again.
    .catch(() => undefined);
}

/** As JetStream would, so that any client shows the reason. */
function refuse(message: Msg, code: number, description: string): void {
  message.respond(JSON.stringify({ error: { code, description } }));
}
