import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { ChangedRuns, type RunsListener } from '@kulkutie/read-models';
import { retrying, ServiceContext } from '@kulkutie/runtime';
import { Records } from '../reads/records';

/** Tells the parts of this process which runs have changed. It follows the log only while one listens. */
@Injectable()
export class RunChanges implements OnModuleDestroy {
  private readonly listeners = new Set<RunsListener>();
  private following?: { readonly started: Promise<void>; readonly stop: AbortController };

  constructor(
    @Inject(ServiceContext) private readonly context: ServiceContext,
    @Inject(Records) private readonly records: Records,
  ) {}

  /** Once this has resolved, every change is either in the next view or told. It gives the way to stop. */
  async listen(listener: RunsListener): Promise<() => void> {
    const leave = (): void => {
      if (this.listeners.delete(listener) && this.listeners.size === 0) this.onModuleDestroy();
    };
    this.listeners.add(listener);
    const stop = new AbortController();
    try {
      await (this.following ??= { started: this.start(stop.signal), stop }).started;
    } catch (error) {
      leave();
      throw error;
    }
    return leave;
  }

  onModuleDestroy(): void {
    this.following?.stop.abort();
    this.following = undefined;
  }

  private async start(signal: AbortSignal): Promise<void> {
    const log = await this.records.log();
    const changes = new ChangedRuns(log, () => this.records.view({}), (await log.last())?.position);
    const tell: RunsListener = (runs, view) => Promise.all([...this.listeners].map((one) => one(runs, view)));
    void retrying(
      signal,
      () => changes.follow(tell, signal),
      (problem, error) => {
        this.records.recoverFrom(error);
        this.context.logger.warn(`changes of calls are held up: ${problem}`);
      },
    );
  }
}
