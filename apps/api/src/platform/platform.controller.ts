import type { JetStreamManager } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { Controller, Get, Inject, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ROLES } from '@kulkutie/access';
import { type LiveStatus, Parties, ref, Session, TEXT } from '@kulkutie/api-types';
import { objectOf } from '@kulkutie/basics';
import { type Health, METRICS_CONTENT_TYPE, Monitor } from '@kulkutie/monitoring';
import { unwritableQueues } from '@kulkutie/nats';
import { clientSystems } from '@kulkutie/read-models';
import { JSM, NATS, SETTINGS } from '@kulkutie/runtime';
import { packageInfo, servicesOf, type Settings } from '@kulkutie/settings';
import { Gate } from '../access/gate';
import { Answers, API, Does, Needs, Read, Refuses } from '../http/decorators';
import { Refusal } from '../http/problem';
import { Records } from '../reads/records';
import { partiesOf } from './parties';

const { version } = packageInfo();
const PROBE = objectOf({ status: TEXT });

@ApiTags('Platform')
@Controller()
export class PlatformController {
  private readonly monitor: Monitor;
  private lastSpoke: Record<string, string> = {};

  constructor(
    @Inject(NATS) nats: NatsConnection,
    @Inject(JSM) private readonly jsm: JetStreamManager,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(Gate) private readonly gate: Gate,
    @Inject(Records) private readonly records: Records,
  ) {
    this.monitor = new Monitor(nats, jsm, {
      services: servicesOf(settings),
      lastSpoke: () => this.lastSpoke,
    });
  }

  @Get('/health')
  @Needs('nothing')
  @Does('Whether messages get through. `problems` and `notes` need a reader', ref('Health'))
  @Answers(503, 'Something is down, stuck, behind or lost.', ref('Health'))
  async health(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Partial<Health>> {
    const health = await this.monitor.health();
    const { status, services } = health;
    reply.code(status === 'ok' ? 200 : 503);
    return this.gate.allows(request, 'reader') ? health : { status, services };
  }

  @Get('/health/live')
  @Needs('nothing')
  @Does('This process answers', PROBE)
  live(): object {
    return { status: 'live' };
  }

  @Get('/health/ready')
  @Needs('nothing')
  @Does('This process can take input', PROBE)
  @Refuses(503, 'It has no connection to NATS, no input queue takes writes, or it is stopping.')
  async ready(): Promise<object> {
    const { unwritable, of } = await unwritableQueues(this.jsm).catch(() => {
      throw new Refusal(503, 'JetStream does not answer');
    });
    if (of > 0 && unwritable.length === of) throw new Refusal(503, 'no input queue takes writes');
    return { status: 'ready' };
  }

  @Get('/metrics')
  @Needs('reader')
  @Does('Prometheus metrics of the whole platform', TEXT, METRICS_CONTENT_TYPE)
  async metrics(): Promise<string> {
    await this.learnLastSpoke();
    return this.monitor.metrics();
  }

  @Read('/status', "The problems and notes, and each replica's last report", ref('LiveStatus'))
  async status(): Promise<LiveStatus> {
    const { time, status, problems, causes, notes, reports } = await this.monitor.status();
    return { time, status, problems, causes, notes, reports };
  }

  @Read('/status/parties', 'The problems, and how each sender, CTC system and subscriber stands', Parties)
  async parties(): Promise<Parties> {
    await this.learnLastSpoke();
    return partiesOf(await this.monitor.status());
  }

  @Get(`${API}/session`)
  @Needs('nothing')
  @Does('What the caller may do', Session)
  session(@Req() request: FastifyRequest): Session {
    const holder = this.gate.holder(request);
    const { people } = this.gate;
    return {
      accessControl: this.gate.isOn,
      signOn: people && { ...people.signOn, scope: people.scope },
      name: holder?.name,
      expires: holder?.expires,
      refusal: this.gate.refusalOf(request),
      roles: ROLES.filter((role) =>
        role === 'screen' ? holder?.roles.includes(role) : this.gate.allows(request, role),
      ),
      simulated: this.settings.demo,
      version,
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
