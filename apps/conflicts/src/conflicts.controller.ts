import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Inject, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { EventPattern, Payload } from '@nestjs/microservices';
import { ALL, type CloudEvent } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import type { RouteSet } from '@kulkutie/kinds';
import { type Delivery, placeInLog, POSITION_HEADER } from '@kulkutie/nats';
import { ServiceContext, setAside } from '@kulkutie/runtime';
import { type DeliveredRoute, raiseAlerts } from './alerts';
import { Knowledge } from './knowledge';

const CATCH_UP_MILLIS = 1000;
/** Alerts are advice, and can wait for a batch to gather. That leaves the processor to track changes. */
const GATHER_MILLIS = 50;
const ROUTE_SETS = `kulkutie.out.${ALL}.routeset.`;
const ELEMENTS = `kulkutie.out.${ALL}.elements.`;
const NO_REGISTER =
  'no element register is loaded, so conflicts cannot be found; load one with: kulkutie send elements FILE';

@Controller()
export class ConflictsController implements OnModuleInit, OnApplicationShutdown {
  private readonly knowledge: Knowledge;
  private stopping = false;

  constructor(@Inject(ServiceContext) private readonly context: ServiceContext) {
    this.knowledge = new Knowledge({
      folder: context.settings.data,
      log: () => context.log(),
      setAside: (id, error) => setAside(context, id, error),
    });
  }

  @EventPattern<string>(`kulkutie.out.${ALL}.>`)
  async onEvents(@Payload() deliveries: Delivery[]): Promise<void> {
    const routes = deliveries.flatMap((delivery) => this.routeOf(delivery) ?? []);
    if (routes.length > 0) await raiseAlerts(await this.context.log(), this.knowledge, routes);
    this.context.tally.handled += deliveries.length;
    if (!this.knowledge.hasRegister && deliveries.some(({ subject }) => subject.startsWith(ELEMENTS))) {
      await this.catchUp();
      this.context.report();
    }
    if (deliveries.at(-1)?.pending === 0) await sleep(GATHER_MILLIS);
  }

  /** A short wait lets the first report say whether there is a register. A rebuild goes on behind it. */
  async onModuleInit(): Promise<void> {
    this.context.tally.notes = ['reading notifications from the log; alerts wait until that is done'];
    const first = this.catchUp();
    void first.then(() => this.keepUp());
    await Promise.race([first, sleep(CATCH_UP_MILLIS)]);
  }

  async onApplicationShutdown(): Promise<void> {
    this.stopping = true;
    await this.knowledge.close();
  }

  /** Also on standby, so that a takeover has little to read. */
  private async keepUp(): Promise<void> {
    for (await sleep(CATCH_UP_MILLIS); !this.stopping; await sleep(CATCH_UP_MILLIS)) await this.catchUp();
  }

  private async catchUp(): Promise<void> {
    try {
      await this.knowledge.catchUp();
      this.context.tally.notes = this.knowledge.hasRegister ? [] : [NO_REGISTER];
    } catch (error) {
      this.context.tally.notes = [`cannot read notifications from the log: ${messageOf(error)}`];
    }
  }

  /** Only routing publishes to `all`. A stray message must not block the ones behind it. */
  private routeOf({ subject, headers, data, sequence }: Delivery): DeliveredRoute | undefined {
    if (!subject.startsWith(ROUTE_SETS)) return undefined;
    try {
      const position = headers?.get(POSITION_HEADER);
      const place = placeInLog(headers);
      const text = Buffer.from(data.buffer, data.byteOffset, data.length).toString();
      const event = JSON.parse(text) as CloudEvent<RouteSet>;
      if (position && place) return { id: event.id, route: event.data, position, place };
    } catch {
      // Reported below.
    }
    this.context.logger.error({ sequence }, 'passed over a message in `all` that routing did not publish');
    return undefined;
  }
}
