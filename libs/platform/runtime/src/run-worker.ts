import 'reflect-metadata';
import { Catch, Module, type RpcExceptionFilter, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { type Observable, throwError } from 'rxjs';
import type { ServiceName } from '@kulkutie/contracts';
import { nestLogger } from './logger';
import { ServiceContext } from './service-context';
import type { Feed } from './shift';
import { ShiftStrategy } from './shift-strategy';
import { startService } from './start-service';

@Module({})
class WorkerModule {}

/** Nest would turn every error into "Internal server error". The transport needs the cause. */
@Catch()
class PassErrorsOn implements RpcExceptionFilter {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

/**
 * Runs a service of which one replica works at a time. The controller's one `@EventPattern` handler
 * gets each batch of the feed as its `@Payload()`, and the `Shift` as its `@Ctx()`.
 */
export function runWorker<Item>(name: ServiceName, controller: Type, feed: Feed<Item>): Promise<void> {
  return startService(name, async (context) => {
    const app = await NestFactory.createMicroservice(
      {
        module: WorkerModule,
        controllers: [controller],
        providers: [{ provide: ServiceContext, useValue: context }],
      },
      { strategy: new ShiftStrategy(context, feed), logger: nestLogger(context.logger) },
    );
    app.useGlobalFilters(new PassErrorsOn());
    await app.listen();
    return () => app.close();
  });
}
