import { randomUUID } from 'node:crypto';
import { jetstream, type JetStreamClient } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { Controller, Inject, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { type CustomTransportStrategy, EventPattern, Payload, Server } from '@nestjs/microservices';
import { plainToInstance } from 'class-transformer';
import { validateOrReject } from 'class-validator';
import { lastValueFrom } from 'rxjs';
import { toCloudEvent } from '@kulkutie/contracts';
import { type EventLog, openEventLog, seal } from '@kulkutie/event-log';
import { decodePayload, typeOfKind } from '@kulkutie/kinds';
import { consumeInput, DESTINATIONS } from './streams';
import { RouteSetDto } from './textbook-dto';

/** It is given the platform's decoder and log, and does less: no duplicates, rules, track changes or read models. */
@Controller()
class TextbookController {
  constructor(
    @Inject('log') private readonly log: EventLog,
    @Inject('js') private readonly js: JetStreamClient,
  ) {}

  @EventPattern<string>('routeset')
  async onRouteSet(@Payload() bytes: Uint8Array): Promise<void> {
    const route = plainToInstance(RouteSetDto, decodePayload('routeset', bytes)[0]?.shape);
    await validateOrReject(route);
    const stream = `routeset-${route.departureDate}-${route.trainNumber}`;
    const [head] = await this.log.read(stream, { backwards: true, limit: 1 });
    const meta = { time: new Date().toISOString() };
    const event = { id: randomUUID(), type: typeOfKind('routeset'), data: route, meta };
    await this.log.append([{ events: [seal(stream, head, event)] }]);
    const body = JSON.stringify(toCloudEvent(event));
    const tail = `routeset.${route.routeEnd.stationInformation?.stationCode}.${route.trainNumber}`;
    await Promise.all(DESTINATIONS.textbook.map((name) => this.js.publish(`textbook.${name}.${tail}`, body)));
  }
}

class OneAtATime extends Server implements CustomTransportStrategy {
  constructor(private readonly nats: NatsConnection) {
    super();
  }

  async listen(started: () => void): Promise<void> {
    const messages = await consumeInput(this.nats, 'textbook');
    const handler = this.getHandlerByPattern('routeset');
    started();
    for await (const message of messages) {
      await lastValueFrom(this.transformToObservable(await handler?.(message.data)), {
        defaultValue: undefined,
      });
      message.ack();
    }
  }

  close(): Promise<void> {
    return this.nats.close();
  }

  on(): never {
    throw new Error('this transport has no events');
  }

  unwrap<T>(): T {
    return this.nats as T;
  }
}

@Module({ controllers: [TextbookController] })
class TextbookModule {}

export async function runTextbook(nats: NatsConnection, logUrl: string): Promise<void> {
  const providers = [
    { provide: 'log', useValue: await openEventLog(logUrl) },
    { provide: 'js', useValue: jetstream(nats) },
  ];
  const options = { strategy: new OneAtATime(nats), logger: false as const };
  await (await NestFactory.createMicroservice({ module: TextbookModule, providers }, options)).listen();
  process.send?.('ready');
}
