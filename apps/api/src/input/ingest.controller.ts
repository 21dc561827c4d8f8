import { setImmediate as nextTurn } from 'node:timers/promises';
import { setMaxListeners } from 'node:events';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { type BeforeApplicationShutdown, Controller, Inject, Param, Query, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { sendingRights } from '@kulkutie/access';
import { ref } from '@kulkutie/api-types';
import { CATALOG, type InputKind } from '@kulkutie/kinds';
import { NotQueuedError, type Sender, sendInput } from '@kulkutie/client';
import { splitInput } from '@kulkutie/formats';
import { kindFaults } from '@kulkutie/validator';
import { Gate } from '../access/gate';
import { Answers, Needs, Refuses } from '../http/decorators';
import { KindPath } from '../http/parameters';
import { Refusal } from '../http/problem';
import { Records } from '../reads/records';
import { Bodies, MIB } from './bodies';
import { IngestQuery, refuseOldView } from './old-view';
import { holderNamed, Senders } from './senders';
import type { Spool } from './spool';
import { TakesMessages } from './takes-messages';
import { VerdictAnswer } from './verdict-answer';

const MAX_BODY_BYTES = 64 * MIB;
/** More than 64 MiB of real messages make, and a bound on the rejections that one wrong file can log. */
const MAX_MESSAGES = 500_000;
/** After SIGTERM, requests wait this long for their verdicts, and then answer 202. */
const DRAIN_MS = 2000;

@ApiTags('Input')
@Controller()
export class IngestController implements BeforeApplicationShutdown {
  private readonly patience = new AbortController();

  constructor(
    @Inject(Gate) private readonly gate: Gate,
    @Inject(Bodies) private readonly bodies: Bodies,
    @Inject(Senders) private readonly senders: Senders,
    @Inject(Records) private readonly records: Records,
  ) {
    setMaxListeners(0, this.patience.signal);
  }

  @TakesMessages('/ingest/:kind', 'Send messages in any format, and get a verdict on each', ref('Verdicts'))
  @Needs('sender')
  @Answers(202, 'Everything is safely queued, but some verdicts are slow.', ref('Verdicts'))
  @Answers(422, 'At least one message was rejected. The others went through.', ref('Verdicts'))
  @Refuses(409, 'An override is based on an old view. Nothing was sent.')
  @Refuses(413, 'The body is past a limit, or holds only messages that are too large. Nothing was accepted.')
  @Refuses(503, "The sender's queue is full or away. Sending the whole body again is safe.")
  async ingest(
    @Param() { kind }: KindPath,
    @Query() query: IngestQuery,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const name = this.gate.senderOf(request, query.sender);
    const [forbidden] = kindFaults(
      sendingRights(this.gate.file?.current, name, holderNamed(name)),
      name,
      kind,
    );
    if (forbidden) throw new Refusal(403, forbidden.message);
    const isConditional = kind === 'override' && (query.shownTrack !== undefined || query.ifFree);
    const results = this.bodies.spool();
    const answer = new VerdictAnswer(results);
    try {
      await this.bodies.with(
        request.raw,
        { purpose: 'ingest', holder: name, maxBytes: isConditional ? MIB : MAX_BODY_BYTES },
        async (body) => {
          await refuseTooMany(kind, body);
          if (isConditional)
            await refuseOldView(await this.records.view({}), await buffer(body.read()), query);
          await this.senders.with(name, (sender) => this.send(sender, kind, body, answer));
        },
      );
      if (answer.status === 413)
        throw new Refusal(413, 'a message may take at most 1 MiB; nothing was accepted');
      await reply
        .code(answer.status)
        .type('application/json; charset=utf-8')
        .send(Readable.from(answer.json()));
    } finally {
      await results.close();
    }
  }

  beforeApplicationShutdown(): void {
    setTimeout(() => this.patience.abort(), DRAIN_MS);
  }

  private async send(sender: Sender, kind: InputKind, body: Spool, answer: VerdictAnswer): Promise<void> {
    try {
      for await (const part of sendInput(sender, kind, body.read(), this.patience)) await answer.add(part);
    } catch (error) {
      if (!(error instanceof NotQueuedError)) throw error;
      const status = error.reason === 'too-large' ? 413 : 503;
      throw new Refusal(status, error.message, { queued: answer.count });
    }
  }
}

async function refuseTooMany(kind: InputKind, body: Spool): Promise<void> {
  if (body.length <= MAX_MESSAGES) return;
  let count = 0;
  for await (const piece of splitInput(CATALOG[kind].formats, body.read())) {
    // Half a million short messages fit in one read of the body, and screens must not wait for them all.
    await nextTurn();
    count += piece.fault ? 1 : piece.count;
    if (count > MAX_MESSAGES) {
      throw new Refusal(
        413,
        `the body holds more than ${MAX_MESSAGES} messages; nothing was sent, so send it in parts`,
      );
    }
  }
}
