import { buffer } from 'node:stream/consumers';
import { Controller, Inject, Param, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { maySend } from '@kulkutie/access';
import { CheckAnswer } from '@kulkutie/api-types';
import { ALL } from '@kulkutie/contracts';
import type { ReceivedItem } from '@kulkutie/decoder';
import { unpackBytes } from '@kulkutie/event-log';
import { decodeText } from '@kulkutie/formats';
import type { LoggedNotification, Notification } from '@kulkutie/kinds';
import { impactOf, registerOf, rulesInForce } from '@kulkutie/read-models';
import { factsOf, matchRules } from '@kulkutie/routing-rules';
import { SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import {
  dryRunItems,
  dryRunValidator,
  Mappings,
  policyOf,
  Trials,
  type Validated,
} from '@kulkutie/validator';
import { asSenderName, Gate } from '../access/gate';
import { Needs, Refuses } from '../http/decorators';
import { KindPath } from '../http/parameters';
import { Refusal } from '../http/problem';
import { Records } from '../reads/records';
import { Bodies, MIB } from './bodies';
import { SenderQuery, TakesMessages } from './takes-messages';

const MAX_MESSAGES = 1000;
const MAX_STOPPED = 10;
/** Only the first notifications of a body are tried against the traffic. */
const MAX_IMPACTS = 10;
/** A reader cannot send, so what it checks under no other name is held to no sender's limits. */
const ANY_ADAPTER = { isOperator: false };

@ApiTags('Input')
@Controller()
export class CheckController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(Gate) private readonly gate: Gate,
    @Inject(Bodies) private readonly bodies: Bodies,
    @Inject(Records) private readonly records: Records,
  ) {}

  @TakesMessages('/check/:kind', 'The verdicts and destinations that messages would get, unsent', CheckAnswer)
  @Needs('reader', 'sender')
  @Refuses(413, `The body is larger than 1 MiB, or holds more than ${MAX_MESSAGES} messages.`)
  async check(
    @Param() { kind }: KindPath,
    @Query() query: SenderQuery,
    @Req() request: FastifyRequest,
  ): Promise<CheckAnswer> {
    const token = this.gate.holder(request);
    const mayRead = this.gate.allows(request, 'reader');
    const sender =
      mayRead && query.sender !== undefined
        ? asSenderName(query.sender)
        : this.gate.senderOf(request, query.sender);
    const isOwn = token?.name === sender;
    const holder = token?.name ?? '';
    const view = await this.records.view({});
    const applied = rulesInForce(view);
    const log = await this.records.log();
    const mapping = (await Mappings.open(log)).last(sender, kind);
    // The body keeps its place while it is mapped, so that slow checks cannot pile up.
    const items = await this.bodies.with(
      request.raw,
      { purpose: 'check', holder, maxBytes: MIB },
      async (body) =>
        withinLimits(
          dryRunItems(kind, sender, await buffer(body.read()), { by: isOwn ? token.by : undefined, mapping }),
        ),
    );
    const trials = await Trials.open(log);
    const policy = { ...policyOf(this.settings, this.gate.file), trialOf: trials.of.bind(trials) };
    if (isOwn && !maySend(token)) policy.rightsOf = () => ANY_ADAPTER;
    const validated = await dryRunValidator(policy, log, registerOf(view)).validate(items);
    const isNews = ({ logged }: Validated): boolean =>
      (kind === 'trackwork' || kind === 'restriction') &&
      Boolean((logged as LoggedNotification | undefined)?.change.latest);
    // What a notification hits is traffic, which a sender may not read.
    const withImpact = mayRead ? validated.filter(isNews).slice(0, MAX_IMPACTS) : [];
    const results = validated.map(async (one) => {
      const { item, verdict, data, logged } = one;
      const matches = logged ? matchRules(applied?.rules ?? { destinations: [] }, factsOf(kind, logged)) : [];
      return {
        status: verdict.status,
        errors: verdict.errors,
        warnings: verdict.warnings,
        data,
        destinations: matches.map((match) => (match.destination === ALL ? { destination: ALL } : match)),
        text: decodeText(unpackBytes(item.bytes)),
        impact: withImpact.includes(one) ? await impactOf(view, data as Notification, Date.now()) : undefined,
      };
    });
    return { rulesVersion: applied?.version, results: await Promise.all(results) };
  }
}

async function withinLimits(coming: AsyncIterable<ReceivedItem>): Promise<ReceivedItem[]> {
  const items: ReceivedItem[] = [];
  let stopped = 0;
  for await (const item of coming) {
    const excess =
      item.count > MAX_MESSAGES
        ? `${MAX_MESSAGES} messages`
        : item.faults?.[0]?.code === 'MAPPING_STOPPED' &&
          ++stopped > MAX_STOPPED &&
          `${MAX_STOPPED} messages on which the mapping is stopped`;
    if (excess)
      throw new Refusal(413, `the body holds more than ${excess}; \`kulkutie check\` takes any number`);
    items.push(item);
  }
  return items;
}
