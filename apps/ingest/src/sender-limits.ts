import { type AccessFile, limitsOf, openAccess } from '@kulkutie/access';
import { type KvEntry, openPauses, type Pause, PAUSES_CHANGED } from '@kulkutie/nats';
import type { ServiceContext, Term } from '@kulkutie/runtime';
import type { Limits } from './scheduler';

const RELOAD_MILLIS = 2000;

/** The pauses and rates as they are now. */
export class SenderLimits implements Limits {
  pauses: readonly Pause[] = [];
  private loading: Promise<void> = Promise.resolve();

  private constructor(
    private readonly entry: KvEntry<Pause[]>,
    readonly access: AccessFile | undefined,
  ) {}

  static async open(context: ServiceContext, term: Term, onChange: () => void): Promise<SenderLimits> {
    const access = openAccess(context.settings, (problem) => context.logger.error(problem));
    const limits = new SenderLimits(await openPauses(context.jsm), access);
    await limits.load();
    term.signal.throwIfAborted();
    const reload = (then?: () => void): void =>
      void limits
        .load()
        .then(onChange)
        .then(then)
        .catch((error: unknown) => term.end(error));
    const timer = setInterval(reload, RELOAD_MILLIS);
    const requests = context.nats.subscribe(PAUSES_CHANGED, {
      callback: (_, request) => reload(() => request.respond()),
    });
    term.signal.addEventListener('abort', () => {
      clearInterval(timer);
      requests.unsubscribe();
    });
    return limits;
  }

  isPaused(sender: string): boolean {
    return this.pauses.some((pause) => pause.sender === sender);
  }

  rateOf(sender: string): number | undefined {
    return this.access && limitsOf(this.access.current, sender).rate;
  }

  /** One at a time, so that an older answer cannot come last. */
  private load(): Promise<void> {
    return (this.loading = this.loading.then(async () => {
      this.pauses = (await this.entry.get()) ?? [];
    }));
  }
}
