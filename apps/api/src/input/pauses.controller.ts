import type { NatsConnection } from '@nats-io/transport-node';
import { applyDecorators, Controller, Delete, Inject, Param, Put, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { FLAG, TEXT, TIME } from '@kulkutie/api-types';
import { objectOf } from '@kulkutie/basics';
import { messageOf } from '@kulkutie/errors';
import { type SenderPause, setPaused } from '@kulkutie/nats';
import { NATS } from '@kulkutie/runtime';
import { asSenderName, Gate } from '../access/gate';
import { API, Does, Needs, Refuses } from '../http/decorators';
import { ANY_TEXT, InPath } from '../http/parameter-types';
import { Refusal } from '../http/problem';

class SenderPath {
  @InPath(ANY_TEXT) sender!: string;
}

const SetsPause = (summary: string): MethodDecorator =>
  applyDecorators(
    Needs('operator'),
    Does(summary, objectOf({ sender: TEXT, paused: FLAG, 'since?': TIME })),
    Refuses(503, 'Validation does not answer. Asking again is safe.'),
  );

@ApiTags('Input')
@Controller(`${API}/senders/:sender/pause`)
export class PausesController {
  constructor(
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(Gate) private readonly gate: Gate,
  ) {}

  @Put()
  @SetsPause("Make a sender's input wait in the queue. Nothing is lost")
  pause(@Param() { sender }: SenderPath, @Req() request: FastifyRequest): Promise<SenderPause> {
    return this.set(asSenderName(sender), true, request);
  }

  @Delete()
  @SetsPause("Take a paused sender's input again, in its order")
  resume(@Param() { sender }: SenderPath, @Req() request: FastifyRequest): Promise<SenderPause> {
    return this.set(asSenderName(sender), false, request);
  }

  private set(sender: string, paused: boolean, request: FastifyRequest): Promise<SenderPause> {
    const by = this.gate.holder(request)?.name;
    return setPaused(this.nats, { sender, paused, by }).catch((error: unknown) => {
      throw new Refusal(503, `the pause cannot be stored (${messageOf(error)}); try again`);
    });
  }
}
