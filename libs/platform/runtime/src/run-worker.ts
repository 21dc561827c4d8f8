import 'reflect-metadata';
import {
  Catch,
  type INestMicroservice,
  Module,
  type Provider,
  type RpcExceptionFilter,
  type Type,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { MicroserviceOptions } from '@nestjs/microservices';
import { type Observable, throwError } from 'rxjs';
import { buckets, type ServiceName } from '@kulkutie/contracts';
import type { Settings } from '@kulkutie/settings';
import { Lease, RENEW_MILLIS } from './lease';
import { LogWatch } from './log-watch';
import { exitRefused, pause, retrying } from './retrying';
import { providersOf, type Service } from './service';
import { REPORT_MILLIS, startService, type Stop } from './start-service';
import { Term } from './term';
import { BatchTransport, WorkLoop } from './transport';

const WITHOUT_LOG: readonly ServiceName[] = ['ingest', 'connector', 'bridge'];
const STUCK_SECONDS = 10;
const MAX_SKEW_SECONDS = 10;
const RENEWALS_PER_CLOCK_CHECK = 5;

/** One of Nest's own transports, for a worker that answers requests. It listens only while the lease is held. */
type TransportOf = (settings: Settings) => MicroserviceOptions;

@Module({})
class RuntimeModule {}

/** Nest would turn every error into "Internal server error". The report needs the cause. */
@Catch()
class PassErrorsOn implements RpcExceptionFilter {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

/** Runs a service of which one replica works at a time. Its module provides a `WorkLoop`, and is built anew for each term. */
export function runWorker(name: ServiceName, module: Type, transportOf?: TransportOf): Promise<void> {
  return startService(name, async (service) => startWorker(service, module, [], transportOf));
}

/** `lasting` providers are values that outlive a term. */
export function startWorker(
  service: Service,
  module: Type,
  lasting: Provider[] = [],
  transportOf?: TransportOf,
): Stop {
  const stopping = new AbortController();
  let term: Term | undefined;
  const logWatch = WITHOUT_LOG.includes(service.health.name) ? undefined : new LogWatch(service);
  void logWatch?.run(stopping.signal, (error) => term?.end(error));
  const serveTerm = async (): Promise<void> => {
    const lease = await Lease.acquire(service, stopping.signal);
    if (!lease) return;
    const current = (term = new Term(service.health));
    if (stopping.signal.aborted) current.end();
    service.health.setRole('waiting', service.health.problem);
    const renewing = keepLease(service, lease, current).catch((error: unknown) => current.end(error));
    // This goes on after the term has ended, as the batch in hand may yet take long.
    const watching = setInterval(() => reportStuck(service, current), REPORT_MILLIS);
    await current
      .track(Promise.resolve(logWatch?.check()))
      .then(() => runModule(service, current, module, lasting, transportOf))
      .catch((error: unknown) => current.end(error));
    current.end();
    await renewing;
    clearInterval(watching);
    service.health.setProblem('stuck');
    await lease.release(current.position);
    if (current.failure !== undefined) throw current.failure;
  };
  const running = retrying(stopping.signal, serveTerm, (problem, error) => {
    service.health.setRole('waiting', problem);
    service.logger.debug(error);
  }).catch((error: Error) => exitRefused(service.logger, error));
  void (async () => {
    // What was on its way when the connection dropped is lost, so there is no use in waiting for it.
    for await (const { type } of service.nats.status()) if (type === 'reconnect') term?.end();
  })();
  return () => {
    stopping.abort();
    term?.end();
    return running;
  };
}

async function keepLease(service: Service, lease: Lease, term: Term): Promise<void> {
  for (let round = 0; ; round++) {
    await pause(RENEW_MILLIS, term.signal);
    if (term.signal.aborted) return;
    if (term.isStalled) {
      if (await lease.isHeld()) continue;
    } else if (await lease.renew(term.position)) {
      if (round % RENEWALS_PER_CLOCK_CHECK === 0) await reportSkew(service);
      continue;
    }
    term.end();
    service.health.setRole('standby');
  }
}

function reportStuck({ health }: Service, term: Term): void {
  const seconds = Math.floor(term.millisInHand / 1000);
  const text = `${health.name} is stuck: the log or NATS has not finished its work in ${seconds} s`;
  health.setProblem('stuck', seconds >= STUCK_SECONDS ? text : undefined);
}

async function reportSkew({ jsm, health }: Service): Promise<void> {
  const asked = Date.now();
  const told = Date.parse((await jsm.streams.info(`KV_${buckets.leases}`)).ts as string);
  // A slow answer is no skew.
  const millis = Math.min(Math.max(told, asked), Date.now()) - told;
  const seconds = Math.round(Math.abs(millis) / 1000);
  const text = `the clock of ${health.name} is ${seconds} s ${millis > 0 ? 'ahead of' : 'behind'} that of NATS`;
  health.setProblem('clock', seconds > MAX_SKEW_SECONDS ? text : undefined);
}

async function runModule(
  service: Service,
  term: Term,
  module: Type,
  lasting: Provider[],
  transportOf: TransportOf | undefined,
): Promise<void> {
  const providers = [...providersOf(service), { provide: Term, useValue: term }, ...lasting];
  const transport = new BatchTransport();
  const app: INestMicroservice = await term.track(
    NestFactory.createMicroservice(
      { module: RuntimeModule, global: true, imports: [module], providers, exports: providers },
      // A provider's error is thrown, and reported once, however often it comes again.
      { ...(transportOf?.(service.settings) ?? { strategy: transport }), logger: false, abortOnError: false },
    ),
  );
  try {
    app.useGlobalFilters(new PassErrorsOn());
    await term.track(app.listen());
    await app.get(WorkLoop).run((...batch) => term.track(transport.dispatch(...batch)));
  } catch (error) {
    term.end(error);
  } finally {
    await app.close();
  }
}
