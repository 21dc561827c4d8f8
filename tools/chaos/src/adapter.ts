import { jetstream, type JetStreamClient } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { subjects } from '@kulkutie/contracts';
import type { Step } from '@kulkutie/simulator';
import { waitFor } from '@kulkutie/testing';
import type { Expectation } from './expectation';
import { PATIENCE_MILLIS } from './lookout';
import { type Payload, payloadsOf } from './payloads';

/** Sends as a careful adapter does: one payload at a time, again until it is acknowledged. */
export class Adapter {
  sent = 0;
  retries = 0;
  private sequence = 0;
  private readonly stream: JetStreamClient;
  private readonly payloads: Iterator<Payload>;

  constructor(
    nats: NatsConnection,
    steps: Iterable<Step>,
    private readonly expectation: Expectation,
    /** Before nats-server 2.10.14 each node of a cluster drops repeated IDs by its own clock, and they come to differ. */
    private readonly idForEachTry: boolean,
  ) {
    this.stream = jetstream(nats, { timeout: 1000 });
    this.payloads = payloadsOf(steps);
  }

  /** Goes on until this many messages are acknowledged in all, or there are no more. */
  async sendUpTo(total: number): Promise<void> {
    while (this.sent < total) {
      const next = this.payloads.next();
      if (next.done) return;
      await this.send(next.value);
    }
  }

  private async send({ sender, kind, steps, texts }: Payload): Promise<void> {
    const subject = subjects.in(kind, sender);
    const msgID = `message-${this.sent}`;
    let attempts = 0;
    const { seq } = await waitFor(
      () => {
        attempts++;
        const id = this.idForEachTry ? `${msgID}/${attempts}` : msgID;
        return this.stream.publish(subject, texts.join('\n'), { msgID: id });
      },
      { what: `JetStream to take ${msgID}`, timeoutMs: PATIENCE_MILLIS },
    );
    // A retry after the duplicate window is stored again, and nobody else writes to the stream.
    const copies = Math.min(attempts, Math.max(1, seq - this.sequence));
    this.expectation.add(steps, msgID, copies);
    this.sequence = seq;
    this.retries += attempts - 1;
    this.sent += steps.length;
  }
}
