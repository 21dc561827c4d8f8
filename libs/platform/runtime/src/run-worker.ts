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
import { providersOf } from './service';
import { ServiceContext } from './service-context';
import { REPORT_MILLIS, startService, type Stop } from './start-service';
import { Term } from './term';
import { BatchTransport, Feed } from './transport';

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

/** Runs a service of which one replica works at a time. Its module provides a `Feed`, and is built anew for each term. */
export function runWorker(name: ServiceName, module: Type, transportOf?: TransportOf): Promise<void> {
  return startService(name, async (context) => startWorker(context, module, [], transportOf));
}

/** `lasting` providers are values that outlive a term. */
export function startWorker(
  context: ServiceContext,
  module: Type,
  lasting: Provider[] = [],
  transportOf?: TransportOf,
): Stop {
  const stopping = new AbortController();
  let term: Term | undefined;
  const logWatch = WITHOUT_LOG.includes(context.name) ? undefined : new LogWatch(context);
  void logWatch?.run(stopping.signal, (error) => term?.end(error));
  const serveTerm = async (): Promise<void> => {
    const lease = await Lease.acquire(context, stopping.signal);
    if (!lease) return;
    const current = (term = new Term(context));
    if (stopping.signal.aborted) current.end();
    context.setRole('waiting', context.problem);
    const renewing = keepLease(context, lease, current).catch((error: unknown) => current.end(error));
    // This goes on after the term has ended, as the batch in hand may yet take long.
    const watching = setInterval(() => reportStuck(context, current), REPORT_MILLIS);
    await current
      .track(Promise.resolve(logWatch?.check()))
      .then(() => runModule(context, current, module, lasting, transportOf))
      .catch((error: unknown) => current.end(error));
    current.end();
    await renewing;
    clearInterval(watching);
    context.setProblem('stuck');
    await lease.release(current.position);
    if (current.failure !== undefined) throw current.failure;
  };
  const running = retrying(stopping.signal, serveTerm, (problem, error) => {
    context.setRole('waiting', problem);
    context.logger.debug(error);
  }).catch((error: Error) => exitRefused(context.logger, error));
  void (async () => {
    // What was on its way when the connection dropped is lost, so there is no use in waiting for it.
    for await (const { type } of context.nats.status()) if (type === 'reconnect') term?.end();
  })();
  return () => {
    stopping.abort();
    term?.end();
    return running;
  };
}

async function keepLease(context: ServiceContext, lease: Lease, term: Term): Promise<void> {
  for (let round = 0; ; round++) {
    await pause(RENEW_MILLIS, term.signal);
    if (term.signal.aborted) return;
    if (term.isStalled) {
      if (await lease.isHeld()) continue;
    } else if (await lease.renew(term.position)) {
      if (round % RENEWALS_PER_CLOCK_CHECK === 0) await reportSkew(context);
      continue;
    }
    term.end();
    context.setRole('standby');
  }
}

function reportStuck(context: ServiceContext, term: Term): void {
  const seconds = Math.floor(term.millisInHand / 1000);
  const text = `${context.name} is stuck: the log or NATS has not finished its work in ${seconds} s`;
  context.setProblem('stuck', seconds >= STUCK_SECONDS ? text : undefined);
}

async function reportSkew(context: ServiceContext): Promise<void> {
  const asked = Date.now();
  const told = Date.parse((await context.jsm.streams.info(`KV_${buckets.leases}`)).ts as string);
  // A slow answer is no skew.
  const millis = Math.min(Math.max(told, asked), Date.now()) - told;
  const seconds = Math.round(Math.abs(millis) / 1000);
  const text = `the clock of ${context.name} is ${seconds} s ${millis > 0 ? 'ahead of' : 'behind'} that of NATS`;
  context.setProblem('clock', seconds > MAX_SKEW_SECONDS ? text : undefined);
}

async function runModule(
  context: ServiceContext,
  term: Term,
  module: Type,
  lasting: Provider[],
  transportOf: TransportOf | undefined,
): Promise<void> {
  const providers = [
    { provide: ServiceContext, useValue: context },
    ...providersOf(context),
    { provide: Term, useValue: term },
    ...lasting,
  ];
  const transport = new BatchTransport();
  const app: INestMicroservice = await term.track(
    NestFactory.createMicroservice(
      { module: RuntimeModule, global: true, imports: [module], providers, exports: providers },
      // A provider's error is thrown, and reported once, however often it comes again.
      { ...(transportOf?.(context.settings) ?? { strategy: transport }), logger: false, abortOnError: false },
    ),
  );
  try {
    app.useGlobalFilters(new PassErrorsOn());
    await term.track(app.listen());
    await app.get(Feed).run((...batch) => term.track(transport.dispatch(...batch)));
  } catch (error) {
    term.end(error);
  } finally {
    await app.close();
  }
}
