import { jetstream, type JetStreamClient } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { subjects } from '@kulkutie/contracts';
import type { Step } from '@kulkutie/simulator';
import { waitFor } from '@kulkutie/testing';
import type { Expectation } from './expectation';
import { PATIENCE_MILLIS } from './lookout';
import type { OpenRuns } from './open-runs';
import { type Payload, payloadsOf } from './payloads';

/** Sends as a careful adapter does: one payload at a time, again until it is acknowledged. */
export class Adapter {
  sent = 0;
  retries = 0;
  /** Payloads that went under the ID of another sender's last one. */
  sharedIds = 0;
  private id = 0;
  /** Of each sender's last payload. */
  private readonly ids = new Map<string, number>();
  private readonly sequences = new Map<string, number>();
  private readonly stream: JetStreamClient;
  private readonly payloads: Iterator<Payload>;

  constructor(
    nats: NatsConnection,
    steps: Iterable<Step>,
    private readonly expectation: Expectation,
    private readonly runs?: OpenRuns,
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
    // Senders know nothing of each other's IDs, so each takes the last one again unless it was its own.
    if (this.ids.size === 0 || this.ids.get(sender) === this.id) this.id++;
    else this.sharedIds++;
    this.ids.set(sender, this.id);
    const msgID = String(this.id);
    for (const step of steps) this.runs?.send(step);
    let attempts = 0;
    const { stream, seq } = await waitFor(
      () => {
        attempts++;
        return this.stream.publish(subject, texts.join('\n'), { msgID });
      },
      { what: `JetStream to take ${sender}'s ${msgID}`, timeoutMs: PATIENCE_MILLIS },
    );
    // A retry after the duplicate window is stored again, and nobody else writes to the queue.
    const copies = Math.min(attempts, Math.max(1, seq - (this.sequences.get(stream) ?? 0)));
    this.expectation.add(steps, { sender, msgId: msgID }, copies);
    this.sequences.set(stream, seq);
    this.retries += attempts - 1;
    this.sent += steps.length;
  }
}
