import { buffer } from 'node:stream/consumers';
import { Controller, Inject, Param, Query, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { CheckAnswer } from '@kulkutie/api-types';
import { ALL } from '@kulkutie/contracts';
import { unpackBytes } from '@kulkutie/event-log';
import { decodeText } from '@kulkutie/formats';
import { type Notification, passengerListsOf } from '@kulkutie/kinds';
import { impactOf, rulesInForce } from '@kulkutie/read-models';
import { factsOf, matchRules } from '@kulkutie/routing-rules';
import { SETTINGS } from '@kulkutie/runtime';
import type { Settings } from '@kulkutie/settings';
import { dryRunItems, dryRunValidator } from '@kulkutie/validator';
import { asSenderName, Gate } from '../access/gate';
import { Needs, Refuses } from '../http/decorators';
import { KindPath } from '../http/parameters';
import { Refusal } from '../http/problem';
import { Records } from '../reads/records';
import { Bodies, MIB } from './bodies';
import { SenderQuery, TakesMessages } from './takes-messages';

const MAX_MESSAGES = 1000;
/** Only the first notifications of a body are tried against the traffic. */
const MAX_IMPACTS = 10;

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
  @Needs('reader')
  @Refuses(413, `The body is larger than 1 MiB, or holds more than ${MAX_MESSAGES} messages.`)
  async check(
    @Param() { kind }: KindPath,
    @Query() query: SenderQuery,
    @Req() request: FastifyRequest,
  ): Promise<CheckAnswer> {
    const { sender = this.gate.senderOf(request, undefined) } = query;
    const holder = this.gate.holder(request)?.name ?? '';
    const view = await this.records.view({});
    const applied = rulesInForce(view);
    const items = dryRunItems(
      kind,
      asSenderName(sender),
      await this.bodies.with(request.raw, { purpose: 'check', holder, maxBytes: MIB }, (body) =>
        buffer(body.read()),
      ),
    );
    if (items.length > MAX_MESSAGES) {
      throw new Refusal(
        413,
        `the body holds more than ${MAX_MESSAGES} messages; \`kulkutie check\` takes any number`,
      );
    }
    const { clientSystems, digitrafficSenders } = this.settings;
    const passengerLists = passengerListsOf(this.settings);
    const validator = dryRunValidator(
      {
        clientSystems,
        digitrafficSenders,
        passengerLists,
        limitsOf: (name) => this.gate.limitsOf(name),
        isOperator: () => this.gate.allows(request, 'operator'),
      },
      await this.records.log(),
    );
    const results = (await validator.validate(items)).map(
      ({ item, verdict: { status, errors, warnings }, data }) => {
        const matches =
          status === 'accepted'
            ? matchRules(applied?.rules ?? { destinations: [] }, factsOf(kind, data))
            : [];
        const destinations = matches.map((match) =>
          match.destination === ALL ? { destination: ALL } : match,
        );
        return { status, errors, warnings, data, destinations, text: decodeText(unpackBytes(item.bytes)) };
      },
    );
    const isNotification = kind === 'trackwork' || kind === 'restriction';
    const withImpacts = results.map(async (result, index) => {
      if (!isNotification || !result.data || index >= MAX_IMPACTS) return result;
      return { ...result, impact: await impactOf(view, result.data as Notification, Date.now()) };
    });
    return { rulesVersion: applied?.version, results: await Promise.all(withImpacts) };
  }
}
