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
import { type Observable, throwError } from 'rxjs';
import type { ServiceName } from '@kulkutie/contracts';
import { Lease, RENEW_MILLIS } from './lease';
import { pause, retrying } from './retrying';
import { ServiceContext } from './service-context';
import { startService, type Stop } from './start-service';
import { Term } from './term';
import { BatchTransport, Feed } from './transport';

/** A module that lists `eventLogProvider` can inject the open log with `@Inject(EVENT_LOG)`. */
export const EVENT_LOG = Symbol('EventLog');
export const eventLogProvider: Provider = {
  provide: EVENT_LOG,
  inject: [ServiceContext],
  useFactory: (context: ServiceContext) => context.log(),
};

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
export function runWorker(name: ServiceName, module: Type): Promise<void> {
  return startService(name, async (context) => startWorker(context, module));
}

/** `lasting` providers are values that outlive a term. */
export function startWorker(context: ServiceContext, module: Type, lasting: Provider[] = []): Stop {
  const stopping = new AbortController();
  let term: Term | undefined;
  const serveTerm = async (): Promise<void> => {
    const lease = await Lease.acquire(context, stopping.signal);
    if (!lease) return;
    const current = (term = new Term(context));
    if (stopping.signal.aborted) current.end();
    context.setRole('waiting', context.problem);
    const renewing = keepLease(context, lease, current).catch((error: unknown) => current.end(error));
    await runModule(context, current, module, lasting).catch((error: unknown) => current.end(error));
    current.end();
    await renewing;
    await lease.release();
    if (current.failure !== undefined) throw current.failure;
  };
  const running = retrying(stopping.signal, serveTerm, (problem, error) => {
    context.setRole('waiting', problem);
    context.logger.debug(error);
  }).catch((error: Error) => {
    context.logger.error(error.message);
    process.exit(2);
  });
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
  for (;;) {
    await pause(RENEW_MILLIS, term.signal);
    if (term.signal.aborted) return;
    if (await (term.isStalled ? lease.isHeld() : lease.renew())) continue;
    term.end();
    context.setRole('standby');
  }
}

async function runModule(
  context: ServiceContext,
  term: Term,
  module: Type,
  lasting: Provider[],
): Promise<void> {
  const providers = [
    { provide: ServiceContext, useValue: context },
    { provide: Term, useValue: term },
    ...lasting,
  ];
  const transport = new BatchTransport();
  const app: INestMicroservice = await term.track(
    NestFactory.createMicroservice(
      { module: RuntimeModule, global: true, imports: [module], providers, exports: providers },
      // A provider's error is thrown, and reported once, however often it comes again.
      { strategy: transport, logger: false, abortOnError: false },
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
