import { Controller, Inject, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { objectOf } from '@kulkutie/basics';
import { messageOf } from '@kulkutie/errors';
import { type SenderPause, setPaused } from '@kulkutie/nats';
import { ServiceContext } from '@kulkutie/runtime';
import { asSenderName, Gate } from '../access/gate';
import { Refusal } from '../http/problem';
import { Asked, type Question } from '../http/question';
import { API, Route } from '../http/route';

const ROUTE = {
  path: `${API}/senders/:sender/pause`,
  needs: 'operator',
  answer: objectOf({
    sender: { type: 'string' },
    paused: { type: 'boolean' },
    'since?': { type: 'string', format: 'date-time' },
  }),
  problems: { 503: 'NATS does not answer. Asking again is safe.' },
} as const;

@Controller()
export class PausesController {
  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(Gate) private readonly gate: Gate,
  ) {}

  @Route({ ...ROUTE, method: 'put', summary: "Make a sender's input wait in the queue. Nothing is lost" })
  pause(@Asked() { sender }: Question<'sender'>, @Req() request: FastifyRequest): Promise<SenderPause> {
    return this.set(asSenderName(sender), true, request);
  }

  @Route({ ...ROUTE, method: 'delete', summary: "Take a paused sender's input again, in its order" })
  resume(@Asked() { sender }: Question<'sender'>, @Req() request: FastifyRequest): Promise<SenderPause> {
    return this.set(asSenderName(sender), false, request);
  }

  private async set(sender: string, paused: boolean, request: FastifyRequest): Promise<SenderPause> {
    const state = await setPaused(this.context, sender, paused).catch((error: unknown) => {
      throw new Refusal(503, `the pause cannot be stored (${messageOf(error)}); try again`);
    });
    this.context.logger.warn({ sender, by: this.gate.holder(request)?.name }, paused ? 'paused' : 'resumed');
    return state;
  }
}
