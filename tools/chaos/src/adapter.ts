import { jetstream, type JetStreamClient } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { subjects } from '@kulkutie/contracts';
import type { Step } from '@kulkutie/simulator';
import { waitFor } from '@kulkutie/testing';
import type { Expectation } from './expectation';
import { PATIENCE_MILLIS } from './lookout';

const MOST_IN_A_PAYLOAD = 50;

interface Payload {
  readonly steps: [Step, ...Step[]];
  text: string;
}

/**
 * Only one sender's order is kept, so all that depends on order goes under one name.
 * A faulty route set depends on nothing, and keeps its own sender, so that faults also meet senders' turns.
 */
function underOneName(step: Step): Step {
  return step.verdict === 'rejected' && step.kind === 'routeset' ? step : { ...step, sender: 'sim-railway' };
}

/** Neighbouring JSON messages of one sender go together as JSON Lines, so that faults also split payloads. */
function* payloadsOf(steps: Iterable<Step>): Generator<Payload> {
  let open: Payload | undefined;
  for (const simulated of steps) {
    const step = underOneName(simulated);
    const text = step.payload();
    const first = open?.steps[0];
    const fits = first?.sender === step.sender && first.kind === step.kind && text.startsWith('{');
    if (open && fits && open.text.startsWith('{') && open.steps.length < MOST_IN_A_PAYLOAD) {
      open.steps.push(step);
      open.text += `\n${text}`;
    } else {
      if (open) yield open;
      open = { steps: [step], text };
    }
  }
  if (open) yield open;
}

/** Sends as a careful adapter does: one payload at a time, again with the same ID until it is acknowledged. */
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

  private async send({ steps, text }: Payload): Promise<void> {
    const subject = subjects.in(steps[0].kind, steps[0].sender);
    const msgID = `message-${this.sent}`;
    let attempts = 0;
    const { seq } = await waitFor(
      () => {
        attempts++;
        return this.stream.publish(subject, text, { msgID });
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
