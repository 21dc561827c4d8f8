import { findConflicts, isLearnedKind, learn, type LoggedRoute } from '@kulkutie/conflicts';
import { kindOfType } from '@kulkutie/contracts';
import type { EventLog, Position, StoredEvent } from '@kulkutie/event-log';
import type { Conflict } from '@kulkutie/kinds';
import { isCacheFailure } from './cache-file';
import { FactCache, type Progress } from './fact-cache';

/** Route sets move the progress on all the time. Saving it this often bounds what a restart reads again. */
const EVENTS_BETWEEN_SAVES = 2000;

export interface Surroundings {
  readonly folder: string;
  log(): Promise<EventLog>;
  /** Our own code has failed on an accepted event. */
  setAside(eventId: string, error: unknown): Promise<void>;
}

/**
 * What the log says of elements and notifications. It reads the log itself and not `all`, which forgets
 * after its retention and never holds what was imported.
 */
export class Knowledge {
  private cache: FactCache | undefined;
  private progress: Progress | undefined;
  private unsaved = 0;
  private closed = false;
  private busy: Promise<unknown> = Promise.resolve();

  constructor(private readonly surroundings: Surroundings) {}

  get hasRegister(): boolean {
    return this.progress?.hasRegister ?? false;
  }

  /** Reads to the end of the log. */
  catchUp(): Promise<void> {
    return this.withCache((cache) => this.read(cache));
  }

  /** The alerts of each route, in order. */
  conflictsOf(routes: readonly LoggedRoute[]): Promise<Conflict[][]> {
    return this.withCache(async (cache) => {
      const needed = routes.at(-1)?.position ?? '';
      if (needed > (this.progress?.last.position ?? '')) await this.read(cache, needed);
      const failures = new Map<string, unknown>();
      const found = routes.map(
        (route) => attempt(route.id, failures, () => findConflicts(cache, route)) ?? [],
      );
      await this.setAside(failures);
      return found;
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.busy;
    if (this.progress && this.unsaved > 0) this.cache?.advance(this.progress);
    this.cache?.close();
    this.cache = undefined;
  }

  /** One task at a time. After a failure, the next starts again from what is on disk. */
  private withCache<T>(task: (cache: FactCache) => Promise<T>): Promise<T> {
    const result = this.busy.then(async () => {
      try {
        return await task(this.cache ?? (await this.open()));
      } catch (error) {
        this.cache?.close(error);
        this.cache = undefined;
        throw error;
      }
    });
    this.busy = result.catch(() => undefined);
    return result;
  }

  private async open(): Promise<FactCache> {
    const log = await this.surroundings.log();
    const cache = (this.cache = new FactCache(this.surroundings.folder));
    this.progress = cache.progress();
    if (this.progress) {
      const { stream, revision, hash, position } = this.progress.last;
      const [event] = await log.read(stream, { from: revision, limit: 1 });
      if (event?.hash !== hash || event.position !== position) {
        cache.clear();
        this.progress = undefined;
      }
    }
    return cache;
  }

  private async read(cache: FactCache, enough?: Position): Promise<void> {
    const log = await this.surroundings.log();
    for await (const batch of log.readAll(this.progress?.last.position)) {
      if (this.closed) throw new Error('the service is stopping');
      const reached = await this.take(cache, batch);
      if (enough !== undefined && reached >= enough) return;
    }
  }

  private async take(cache: FactCache, batch: readonly StoredEvent[]): Promise<Position> {
    const lessons = batch.flatMap((event) => {
      const kind = kindOfType(event.type);
      return isLearnedKind(kind) ? [{ kind, event }] : [];
    });
    const { position, stream, revision, hash } = batch.at(-1) as StoredEvent;
    const hasRegister = this.hasRegister || lessons.some(({ kind }) => kind === 'elements');
    const progress = { last: { position, stream, revision, hash }, hasRegister };
    const failures = new Map<string, unknown>();
    this.unsaved += batch.length;
    if (lessons.length > 0 || this.unsaved >= EVENTS_BETWEEN_SAVES) {
      cache.advance(progress, () => {
        for (const { kind, event } of lessons) {
          attempt(event.id, failures, () => learn(cache, kind, JSON.parse(event.data), event.position));
        }
      });
      this.unsaved = 0;
    }
    this.progress = progress;
    await this.setAside(failures);
    return position;
  }

  private async setAside(failures: ReadonlyMap<string, unknown>): Promise<void> {
    for (const [id, error] of failures) await this.surroundings.setAside(id, error);
  }
}

/** A fault of the disk means trying again. Any other would come back for ever, and block what is behind it. */
function attempt<T>(id: string, failures: Map<string, unknown>, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isCacheFailure(error)) throw error;
    failures.set(id, error);
    return undefined;
  }
}
