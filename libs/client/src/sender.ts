import { randomUUID } from 'node:crypto';
import type { Msg, NatsConnection, Subscription } from '@nats-io/transport-node';
import type { InputKind } from '@kulkutie/kinds';
import { type ItemVerdict, subjects } from '@kulkutie/contracts';
import { NoVerdictError } from './errors';
import { checkName } from './names';
import { publish } from './publish';
import { type Outcome, VerdictCollector } from './verdict-collector';

/** Bytes or text in any accepted format, or a value to send as JSON. */
export type Payload = Uint8Array | string | object;

export interface SenderOptions {
  /** How long to wait with no verdict coming. Default 30,000. */
  readonly timeoutMs?: number;
  /** How long to go on trying while the broker is away or full. Default 10,000. */
  readonly retryMs?: number;
}

export interface PublishOptions {
  /** The `Nats-Msg-Id`: JetStream drops one that this sender has just used. Default: a random one. */
  readonly msgId?: string;
}

/** A payload that JetStream has acknowledged. */
export interface Queued {
  readonly msgId: string;
  readonly sequence: number;
  /** JetStream knew the `msgId`, and kept the earlier payload instead of this one. */
  readonly repeated: boolean;
}

export interface Submission extends Queued {
  /** Waits for the verdicts, and never fails. They are held until this is called. */
  outcome(signal?: AbortSignal): Promise<Outcome>;
}

/** Publishes under one sender name, and hears that name's verdicts. */
export class Sender {
  private readonly waiting = new Map<string, Set<VerdictCollector>>();
  private verdicts?: Subscription;

  constructor(
    private readonly nats: NatsConnection,
    readonly name: string,
    private readonly options: SenderOptions = {},
  ) {
    checkName('the sender name', name);
  }

  /** Publishes one payload and gives a verdict for each message in it. */
  async send(kind: InputKind, payload: Payload, options?: PublishOptions): Promise<ItemVerdict[]> {
    const submission = await this.submit(kind, payload, options);
    const { results, complete } = await submission.outcome();
    if (complete) return results;
    throw new NoVerdictError(
      submission.repeated ? 'repeated-msg-id' : 'timeout',
      submission.sequence,
      results,
    );
  }

  /** Publishes one payload, for a sender that has no use for the verdicts. */
  async publish(
    kind: InputKind,
    payload: Payload,
    { msgId = randomUUID() }: PublishOptions = {},
  ): Promise<Queued> {
    const subject = this.subjectOf(checkName('the kind', kind));
    const ack = await publish(
      this.nats,
      { subject, payload: bytesOf(payload), msgId },
      this.options.retryMs ?? 10_000,
    );
    return { msgId, sequence: ack.seq, repeated: ack.duplicate };
  }

  /** Resolves once the payload is queued, so that the next can follow it in order while its verdicts come. */
  async submit(
    kind: InputKind,
    payload: Payload,
    { msgId = randomUUID() }: PublishOptions = {},
  ): Promise<Submission> {
    this.verdicts ??= this.nats.subscribe(subjects.verdict(this.name), {
      callback: (error, message) => (error ? this.close() : this.hear(message)),
    });
    const collector = new VerdictCollector();
    const collectors = this.waiting.get(msgId) ?? new Set();
    this.waiting.set(msgId, collectors.add(collector));
    const release = (): void => {
      if (collectors.delete(collector) && collectors.size === 0) this.waiting.delete(msgId);
    };
    try {
      const queued = await this.publish(kind, payload, { msgId });
      collector.acknowledged(queued.sequence);
      if (queued.repeated) collector.stop();
      const timeoutMs = this.options.timeoutMs ?? 30_000;
      return { ...queued, outcome: (signal) => collector.outcome(timeoutMs, signal).finally(release) };
    } catch (error) {
      release();
      throw error;
    }
  }

  /** Stops listening, and ends every wait. The connection stays open. */
  close(): void {
    this.verdicts?.unsubscribe();
    this.verdicts = undefined;
    for (const collectors of this.waiting.values()) for (const collector of collectors) collector.stop();
  }

  protected subjectOf(kind: string): string {
    return subjects.in(kind, this.name);
  }

  private hear(message: Msg): void {
    if (this.waiting.size === 0) return;
    for (const verdict of resultsOf(message)) {
      for (const collector of this.waiting.get(verdict?.msgId ?? '') ?? []) collector.add(verdict);
    }
  }
}

function bytesOf(payload: Payload): Uint8Array {
  if (payload instanceof Uint8Array) return payload;
  return Buffer.from(typeof payload === 'string' ? payload : JSON.stringify(payload));
}

/** An error thrown here would close the whole connection, so a stranger's message is passed over. */
function resultsOf(message: Msg): ItemVerdict[] {
  try {
    return [...message.json<{ results: ItemVerdict[] }>().results];
  } catch {
    return [];
  }
}
