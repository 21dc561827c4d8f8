import { setTimeout as pause } from 'node:timers/promises';
import { jetstream, type JetStreamClient } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { subjects } from '@kulkutie/contracts';
import type { Step } from '@kulkutie/simulator';
import type { Expectation } from './expectation';

const MOST_IN_A_PAYLOAD = 50;

/** Neighbouring JSON messages of one sender go together as JSON Lines, so that faults also split payloads. */
function* payloadsOf(steps: Iterable<Step>): Generator<{ steps: [Step, ...Step[]]; text: string }> {
  let open: { steps: [Step, ...Step[]]; text: string } | undefined;
  for (const step of steps) {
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
  /** It waits when it has sent this many messages. */
  allowance = 0;
  finished = false;
  private readonly stream: JetStreamClient;

  constructor(
    private readonly nats: NatsConnection,
    private readonly expectation: Expectation,
  ) {
    this.stream = jetstream(nats, { timeout: 1000 });
  }

  async send(steps: Iterable<Step>): Promise<void> {
    let sequence = 0;
    for (const payload of payloadsOf(steps)) {
      while (this.sent >= this.allowance && !this.nats.isClosed()) await pause(2);
      const msgId = `message-${this.sent}`;
      const { kind, sender } = payload.steps[0];
      const stored = await this.publish(subjects.in(kind, sender), payload.text, msgId);
      if (!stored) return;
      // A retry after the duplicate window is stored again, and nobody else writes to the stream.
      const copies = stored.attempts === 1 ? 1 : Math.max(1, stored.sequence - sequence);
      this.expectation.add(payload.steps, msgId, copies);
      sequence = stored.sequence;
      this.sent += payload.steps.length;
    }
    this.finished = true;
  }

  /** Undefined if the campaign ended first. */
  private async publish(
    subject: string,
    text: string,
    msgID: string,
  ): Promise<{ sequence: number; attempts: number } | undefined> {
    for (let attempts = 1; !this.nats.isClosed(); attempts++) {
      try {
        return { sequence: (await this.stream.publish(subject, text, { msgID })).seq, attempts };
      } catch {
        this.retries++;
        await pause(50);
      }
    }
    return undefined;
  }
}
