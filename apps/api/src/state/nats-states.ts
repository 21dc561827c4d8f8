import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { JetStreamManager } from '@nats-io/jetstream';
import type { Msg, NatsConnection, Subscription } from '@nats-io/transport-node';
import { moveConsumer } from '@kulkutie/access';
import { isRecord, quote } from '@kulkutie/basics';
import {
  isName,
  jetStreams,
  MAX_PAYLOAD_BYTES,
  type StateAnswer,
  type StateRequest,
  subjects,
} from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { JSM, NATS } from '@kulkutie/runtime';
import { Refusal } from '../http/problem';
import { DestinationStates } from './destination-states';

/** Leaves room for the events' subjects. */
const PAGE_BYTES = MAX_PAYLOAD_BYTES / 2;

const FIELDS = new Map<string, (value: unknown) => boolean>([
  ['next', (value) => typeof value === 'string'],
  ['consumer', (value) => typeof value === 'string' && isName(value)],
  ['sequence', (value) => Number.isSafeInteger(value) && (value as number) >= 0],
]);

/** Answers `kulkutie.state.<destination>`. */
@Injectable()
export class NatsStates implements OnModuleInit, OnModuleDestroy {
  private subscription?: Subscription;

  constructor(
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(DestinationStates) private readonly states: DestinationStates,
  ) {}

  onModuleInit(): void {
    this.subscription = this.nats.subscribe(subjects.state('>'), {
      queue: 'api',
      // An answer that cannot be sent times out, and is asked for again.
      callback: (error, request) => void (error ?? this.serve(request).catch(() => undefined)),
    });
  }

  onModuleDestroy(): void {
    this.subscription?.unsubscribe();
  }

  private async serve(request: Msg): Promise<void> {
    const answer = await this.answer(request).catch((error: unknown) => ({
      status: error instanceof Refusal ? error.status : error instanceof SyntaxError ? 400 : 503,
      detail: messageOf(error),
    }));
    request.respond(JSON.stringify(answer));
  }

  private async answer(request: Msg): Promise<StateAnswer> {
    // Under access control, the server adds the subscriber's name to the subject.
    const [, , destination = '', subscriber] = request.subject.split('.');
    const { next, consumer, sequence: asked } = checked(request.data.length > 0 ? request.json() : {});
    if (subscriber && consumer && consumer !== subscriber)
      throw new Refusal(403, `${subscriber} may move only its own consumer`);
    const stream = jetStreams.out(destination);
    // The stream may have gone back since, as in a restore.
    const sequence = asked && Math.min(asked, (await this.jsm.streams.info(stream)).state.last_seq);
    const state =
      consumer && sequence !== undefined
        ? { sequence, events: [], subjects: [] }
        : await this.states.stateOf(destination, { next, sequence }, PAGE_BYTES);
    if (consumer) await moveConsumer(this.jsm, { stream, name: consumer }, state.sequence);
    return state;
  }
}

function checked(asked: unknown): StateRequest {
  if (!isRecord(asked)) throw new Refusal(400, 'the request must be empty, or a JSON object');
  for (const [name, value] of Object.entries(asked)) {
    if (FIELDS.get(name)?.(value)) continue;
    const forms = 'next (text), consumer (a durable name) and sequence (a whole number)';
    throw new Refusal(400, `${quote(name)} is ${quote(value)}; a request may have ${forms}`);
  }
  return asked;
}
