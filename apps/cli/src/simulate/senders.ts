import type { NatsConnection } from '@nats-io/transport-node';
import { Sender, type SenderOptions } from '@kulkutie/client';

/** A `Sender` for each simulated system, all on one connection so that their messages keep one order. */
export function sendersOn(nats: NatsConnection, options?: SenderOptions): (name: string) => Sender {
  const senders = new Map<string, Sender>();
  return (name) => {
    const sender = senders.get(name) ?? new Sender(nats, name, options);
    senders.set(name, sender);
    return sender;
  };
}
