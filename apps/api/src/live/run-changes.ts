import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { ChangedRuns, type RunsListener } from '@kulkutie/read-models';
import { LOGGER, type Logger, retrying } from '@kulkutie/runtime';
import { Records } from '../reads/records';

interface Following {
  readonly started: Promise<void>;
  readonly stop: AbortController;
}

/** Tells the parts of this process which runs have changed. It follows the log only while one listens. */
@Injectable()
export class RunChanges implements OnModuleDestroy {
  private readonly listeners = new Set<RunsListener>();
  private following?: Following;

  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(Records) private readonly records: Records,
  ) {}

  /** Once this has resolved, every change is either in the next view or told. It is harmless to repeat. */
  async listen(listener: RunsListener): Promise<void> {
    this.listeners.add(listener);
    try {
      await (this.following ??= this.follow()).started;
    } catch (error) {
      this.leave(listener);
      throw error;
    }
  }

  leave(listener: RunsListener): void {
    if (this.listeners.delete(listener) && this.listeners.size === 0) this.onModuleDestroy();
  }

  onModuleDestroy(): void {
    this.following?.stop.abort();
    this.following = undefined;
  }

  private follow(): Following {
    const stop = new AbortController();
    return { started: this.start(stop.signal), stop };
  }

  private async start(signal: AbortSignal): Promise<void> {
    const changes = await ChangedRuns.fromNow(await this.records.log(), () => this.records.view({}));
    const tell: RunsListener = (runs, view) => Promise.all([...this.listeners].map((one) => one(runs, view)));
    void retrying(
      signal,
      () => changes.follow(tell, signal),
      (problem, error) => {
        this.records.recoverFrom(error);
        this.logger.warn(`changes of calls are held up: ${problem}`);
      },
    );
  }
}
