import { Controller, Inject, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ROLES } from '@kulkutie/access';
import type { LiveStatus, Parties, Session } from '@kulkutie/api-types';
import { type Health, METRICS_CONTENT_TYPE, Monitor } from '@kulkutie/monitoring';
import { ensureStream, streamPlans, whyUnwritable } from '@kulkutie/nats';
import { clientSystems } from '@kulkutie/read-models';
import { ServiceContext } from '@kulkutie/runtime';
import { servicesOf } from '@kulkutie/settings';
import { Gate } from '../access/gate';
import { Refusal } from '../http/problem';
import { API, Route } from '../http/route';
import { object, ref, TEXT } from '../openapi/schema-forms';
import { Records } from '../reads/records';
import { PARTIES_SCHEMA, partiesOf } from './parties';
import { VERSION } from './version';

const PROBE = object({ status: TEXT });

@Controller()
export class PlatformController {
  private readonly monitor: Monitor;
  private lastSpoke: Record<string, string> = {};

  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(Gate) private readonly gate: Gate,
    @Inject(Records) private readonly records: Records,
  ) {
    const { nats, jsm, settings } = context;
    this.monitor = new Monitor(nats, jsm, {
      services: servicesOf(settings),
      lastSpoke: () => this.lastSpoke,
    });
  }

  @Route({
    method: 'get',
    path: '/health',
    summary: 'Whether messages get through. With access control on, `problems` and `notes` need a reader',
    needs: 'nothing',
    answer: ref('Health'),
    alsoAnswers: { 503: 'Something is down, stuck, behind or lost.' },
  })
  async health(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Partial<Health>> {
    const health = await this.monitor.health();
    const { status, services } = health;
    reply.code(status === 'ok' ? 200 : 503);
    return this.gate.allows(request, 'reader') ? health : { status, services };
  }

  @Route({
    method: 'get',
    path: '/health/live',
    summary: 'This process answers',
    needs: 'nothing',
    answer: PROBE,
  })
  live(): object {
    return { status: 'live' };
  }

  @Route({
    method: 'get',
    path: '/health/ready',
    summary: 'This process can take input',
    needs: 'nothing',
    answer: PROBE,
    problems: { 503: 'It has no connection to NATS, the input stream takes no writes, or it is stopping.' },
  })
  async ready(): Promise<object> {
    const { jsm, settings } = this.context;
    const refusal = await ensureStream(jsm, streamPlans.in(settings))
      .then((input) => whyUnwritable(jsm, input))
      .catch(() => {
        throw new Refusal(503, 'JetStream does not answer');
      });
    if (refusal) throw new Refusal(503, 'the input stream takes no writes');
    return { status: 'ready' };
  }

  @Route({
    method: 'get',
    path: '/metrics',
    summary: 'Prometheus metrics of the whole platform',
    needs: 'reader',
    answer: TEXT,
    mediaType: METRICS_CONTENT_TYPE,
  })
  async metrics(@Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    await this.learnLastSpoke();
    reply.type(METRICS_CONTENT_TYPE);
    return this.monitor.metrics();
  }

  @Route({
    method: 'get',
    path: `${API}/status`,
    summary: "The problems and notes, and each replica's last report",
    needs: 'reader',
    answer: ref('LiveStatus'),
  })
  async status(): Promise<LiveStatus> {
    const { time, status, problems, causes, notes, reports } = await this.monitor.status();
    return { time, status, problems, causes, notes, reports };
  }

  @Route({
    method: 'get',
    path: `${API}/status/parties`,
    summary: 'The problems, and how each sender, CTC system and subscriber stands',
    needs: 'reader',
    answer: PARTIES_SCHEMA,
  })
  async parties(): Promise<Parties> {
    await this.learnLastSpoke();
    return partiesOf(await this.monitor.status());
  }

  @Route({
    method: 'get',
    path: `${API}/session`,
    summary: 'What the caller may do',
    needs: 'nothing',
    answer: ref('Session'),
  })
  session(@Req() request: FastifyRequest): Session {
    return {
      accessControl: this.gate.isOn,
      name: this.gate.holder(request)?.name,
      roles: ROLES.filter((role) => this.gate.allows(request, role)),
      simulated: this.context.settings.demo,
      version: VERSION,
      now: new Date().toISOString(),
    };
  }

  private async learnLastSpoke(): Promise<void> {
    // The status matters most when something is down, so it does without the log.
    const systems = await this.records
      .view({})
      .then(clientSystems)
      .catch(() => undefined);
    if (systems) this.lastSpoke = Object.fromEntries(systems.map(({ name, lastAt }) => [name, lastAt]));
  }
}
