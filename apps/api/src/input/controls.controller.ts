import { buffer } from 'node:stream/consumers';
import type { NatsConnection } from '@nats-io/transport-node';
import { applyDecorators, Controller, Delete, Inject, Param, Put, Query, Req } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { FLAG, TEXT, TIME, WHOLE } from '@kulkutie/api-types';
import { objectOf } from '@kulkutie/basics';
import type { MappingAnswer, RulesAnswer, Trial } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { decodeText } from '@kulkutie/formats';
import { checkMapping, MAX_MAPPING_BYTES } from '@kulkutie/mapping';
import { applyRules, type SenderPause, setMapping, setPaused, setTrial } from '@kulkutie/nats';
import { MAX_RULES_BYTES } from '@kulkutie/routing-rules';
import { NATS } from '@kulkutie/runtime';
import { listOf } from '@kulkutie/settings';
import { asSenderName, Gate } from '../access/gate';
import { API, Does, Needs, Refuses } from '../http/decorators';
import { ANY_TEXT, InPath, InQuery } from '../http/parameter-types';
import { KindPath } from '../http/parameters';
import { Refusal } from '../http/problem';
import { Bodies } from './bodies';

class SenderPath {
  @InPath(ANY_TEXT) sender!: string;
}

class MappingPath extends KindPath {
  @InPath(ANY_TEXT) sender!: string;
}

class RulesQuery {
  @InQuery(ANY_TEXT, 'Destinations to leave out although they have subscribers, by commas.') drop?: string;
}

const PAUSE = objectOf({ sender: TEXT, paused: FLAG, 'since?': TIME });
const TRIAL = objectOf({ sender: TEXT, since: TIME, 'until?': TIME });
const MAPPING = objectOf({ isNew: FLAG, 'mapping?': { type: 'object' } });
const RULES = objectOf({ status: TEXT, 'version?': WHOLE, 'errors?': { type: 'array' } });

const Controls = (summary: string, shape: typeof PAUSE): MethodDecorator =>
  applyDecorators(
    Needs('operator'),
    Does(summary, shape),
    Refuses(503, 'The service that logs it does not answer. Asking again is safe.'),
  );

function unavailable(error: unknown): never {
  throw new Refusal(503, `the change cannot be stored (${messageOf(error)}); try again`);
}

/** What an operator changes. The log gets the caller's name. */
@ApiTags('Input')
@Controller(API)
export class ControlsController {
  constructor(
    @Inject(NATS) private readonly nats: NatsConnection,
    @Inject(Gate) private readonly gate: Gate,
    @Inject(Bodies) private readonly bodies: Bodies,
  ) {}

  @Put('senders/:sender/pause')
  @Controls("Make a sender's input wait in the queue. Nothing is lost", PAUSE)
  pause(@Param() { sender }: SenderPath, @Req() request: FastifyRequest): Promise<SenderPause> {
    return this.setPaused(asSenderName(sender), true, request);
  }

  @Delete('senders/:sender/pause')
  @Controls("Take a paused sender's input again, in its order", PAUSE)
  resume(@Param() { sender }: SenderPath, @Req() request: FastifyRequest): Promise<SenderPause> {
    return this.setPaused(asSenderName(sender), false, request);
  }

  @Put('senders/:sender/trial')
  @Controls("Give a sender's messages verdicts, but pass nothing on", TRIAL)
  startTrial(@Param() { sender }: SenderPath, @Req() request: FastifyRequest): Promise<Trial> {
    return this.setTrial(asSenderName(sender), true, request);
  }

  @Delete('senders/:sender/trial')
  @Controls("End a sender's trial", TRIAL)
  @Refuses(404, 'It has not been on trial.')
  endTrial(@Param() { sender }: SenderPath, @Req() request: FastifyRequest): Promise<Trial> {
    return this.setTrial(asSenderName(sender), false, request);
  }

  @Put('senders/:sender/mappings/:kind')
  @Controls("Put a JSONata mapping in force for a sender's messages", MAPPING)
  @ApiOperation({ requestBody: { required: true, content: { 'text/plain': { example: '$' } } } })
  async applyMapping(@Param() path: MappingPath, @Req() request: FastifyRequest): Promise<MappingAnswer> {
    const text = await checkMapping('mapping', await this.textOf(request, MAX_MAPPING_BYTES)).catch(
      (error: unknown) => Promise.reject(new Refusal(400, messageOf(error))),
    );
    return this.setMapping(path, text, request);
  }

  @Delete('senders/:sender/mappings/:kind')
  @Controls("Take a sender's messages as they are", MAPPING)
  removeMapping(@Param() path: MappingPath, @Req() request: FastifyRequest): Promise<MappingAnswer> {
    return this.setMapping(path, undefined, request);
  }

  @Put('rules')
  @Controls('Replace all routing rules. `status` is accepted, duplicate, rejected or failed', RULES)
  @ApiOperation({ requestBody: { required: true, content: { 'application/yaml': { example: '' } } } })
  async replaceRules(
    @Query() { drop = '' }: RulesQuery,
    @Req() request: FastifyRequest,
  ): Promise<RulesAnswer> {
    const [text, by] = [await this.textOf(request, MAX_RULES_BYTES), this.gate.holder(request)?.name];
    return applyRules(this.nats, { text, drop: listOf(drop), by }).catch(unavailable);
  }

  private async textOf(request: FastifyRequest, maxBytes: number): Promise<string> {
    const use = { purpose: 'check', holder: this.gate.holder(request)?.name ?? '', maxBytes } as const;
    return decodeText(await this.bodies.with(request.raw, use, (body) => buffer(body.read())));
  }

  private setMapping(
    { sender, kind }: MappingPath,
    text: string | undefined,
    request: FastifyRequest,
  ): Promise<MappingAnswer> {
    const by = this.gate.holder(request)?.name;
    return setMapping(this.nats, { sender: asSenderName(sender), kind, text, by }).catch(unavailable);
  }

  private setPaused(sender: string, paused: boolean, request: FastifyRequest): Promise<SenderPause> {
    return setPaused(this.nats, { sender, paused, by: this.gate.holder(request)?.name }).catch(unavailable);
  }

  private async setTrial(sender: string, onTrial: boolean, request: FastifyRequest): Promise<Trial> {
    const by = this.gate.holder(request)?.name;
    const trial = await setTrial(this.nats, { sender, onTrial, by }).catch(unavailable);
    if (!trial) throw new Refusal(404, `${sender} has not been on trial`);
    return trial;
  }
}
