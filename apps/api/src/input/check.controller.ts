import { buffer } from 'node:stream/consumers';
import { Controller, Inject, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { CheckAnswer, CheckResult } from '@kulkutie/api-types';
import type { InputKind } from '@kulkutie/basics';
import { ALL } from '@kulkutie/contracts';
import { decodeText } from '@kulkutie/formats';
import {
  type CheckContext,
  checkItem,
  type DecodedItem,
  decodePayload,
  passengerListsOf,
} from '@kulkutie/kinds';
import { allElements, rulesInForce, stations } from '@kulkutie/read-models';
import { factsOf, matchRules, type Rules } from '@kulkutie/routing-rules';
import { ServiceContext } from '@kulkutie/runtime';
import { Gate } from '../access/gate';
import { Refusal } from '../http/problem';
import { Asked, type Question } from '../http/question';
import { API, Route } from '../http/route';
import { ref } from '../openapi/schema-forms';
import { Records } from '../reads/records';
import { Bodies, MIB } from './bodies';

const MAX_MESSAGES = 1000;

@Controller()
export class CheckController {
  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(Gate) private readonly gate: Gate,
    @Inject(Bodies) private readonly bodies: Bodies,
    @Inject(Records) private readonly records: Records,
  ) {}

  @Route({
    method: 'post',
    path: `${API}/check/:kind`,
    summary: 'The verdicts and destinations that messages would get, without sending them',
    needs: 'reader',
    query: ['sender'],
    answer: ref('CheckAnswer'),
    problems: { 413: `The body is larger than 1 MiB, or holds more than ${MAX_MESSAGES} messages.` },
  })
  async check(@Asked() question: Question<'kind'>, @Req() request: FastifyRequest): Promise<CheckAnswer> {
    const { kind, sender = this.gate.senderOf(request, undefined) } = question;
    const view = await this.records.view({});
    const items = decodePayload(
      kind,
      await this.bodies.with(request.raw, MIB, (body) => buffer(body.read())),
    );
    if (items.length > MAX_MESSAGES) {
      throw new Refusal(
        413,
        `the body holds more than ${MAX_MESSAGES} messages; \`kulkutie check\` takes any number`,
      );
    }
    const { clientSystems, digitrafficSenders } = this.context.settings;
    const context: CheckContext = {
      receivedAt: Date.now(),
      sender,
      clientSystems,
      digitrafficSenders,
      passengerLists: passengerListsOf(this.context.settings),
      senderClientSystems: this.gate.clientSystemsOf(sender),
      stations: new Map(stations(view).map((station) => [station.stationShortCode, station])),
      elements: kind === 'trackwork' || kind === 'restriction' ? allElements(view) : new Map(),
    };
    const applied = rulesInForce(view);
    return {
      rulesVersion: applied?.version,
      results: items.map((item) => ({
        ...resultOf(kind, item, context, applied?.rules),
        text: decodeText(item.bytes),
      })),
    };
  }
}

function resultOf(
  kind: InputKind,
  item: DecodedItem,
  context: CheckContext,
  rules: Rules = { destinations: [] },
): Omit<CheckResult, 'text'> {
  if (item.faults) return { status: 'rejected', errors: item.faults, warnings: [], destinations: [] };
  const checked = checkItem(kind, item, context);
  const { warnings } = checked;
  if (!checked.ok) return { status: 'rejected', errors: checked.errors, warnings, destinations: [] };
  const { data } = checked.value;
  const destinations = matchRules(rules, factsOf(kind, data)).map(({ destination, rule }) =>
    destination === ALL ? { destination } : { destination, rule },
  );
  return { status: 'accepted', errors: [], warnings, data, destinations };
}
