import { findConflicts, isLearnedKind, learn } from '@kulkutie/conflicts';
import {
  checkpointAt,
  type EventLog,
  type Guard,
  guarded,
  isInLog,
  LogProcessor,
  type SetAsideHandler,
  type StoredEvent,
} from '@kulkutie/event-log';
import { type Conflict, type Impact, kindOfType, type RouteSet } from '@kulkutie/kinds';
import { FactCache, type Progress } from './fact-cache';
import type { Impacts } from './impacts';

/** Route sets move the progress on all the time. Saving it this often bounds what a restart reads again. */
const EVENTS_BETWEEN_SAVES = 2000;

export interface FactPorts {
  readonly folder: string;
  log(): Promise<EventLog>;
  /** Our own code has failed on an accepted event. */
  readonly setAside: SetAsideHandler;
}

/** What the log says of elements and notifications, imported ones too, kept in a cache file. */
export class FactProjection {
  private cache: FactCache | undefined;
  private progress: Progress | undefined;
  private unsaved = 0;
  private closed = false;
  private busy: Promise<unknown> = Promise.resolve();

  constructor(private readonly ports: FactPorts) {}

  get hasRegister(): boolean {
    return this.progress?.hasRegister ?? false;
  }

  /** Reads to the end of the log. */
  catchUp(): Promise<void> {
    return this.withCache((cache) => this.read(cache));
  }

  /** The alerts of each route set, in order. */
  conflictsOf(routes: readonly StoredEvent[]): Promise<Conflict[][]> {
    return this.withCache(async (cache) => {
      await this.readPast(cache, routes);
      const find = ({ id, data, position }: StoredEvent): Conflict[] =>
        findConflicts(cache, { id, position, route: JSON.parse(data) as RouteSet });
      return guarded(
        (guard) => routes.map((route) => guard(route.id, () => find(route)) ?? []),
        this.ports.setAside,
      );
    });
  }

  /** The impacts of each notification, in order. */
  impactsOf(notifications: readonly StoredEvent[], impacts: Impacts): Promise<Impact[][]> {
    return this.withCache(async (cache) => {
      await this.readPast(cache, notifications);
      const found: Impact[][] = [];
      for (const event of notifications) {
        const decide = await impacts.prepare(cache, event);
        found.push(await guarded((guard) => guard(event.id, decide) ?? [], this.ports.setAside));
      }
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
    const log = await this.ports.log();
    const cache = (this.cache = new FactCache(this.ports.folder));
    this.progress = cache.progress();
    if (this.progress && !(await isInLog(log, this.progress.last))) {
      cache.clear();
      this.progress = undefined;
    }
    return cache;
  }

  private async readPast(cache: FactCache, events: readonly StoredEvent[]): Promise<void> {
    if ((events.at(-1)?.position ?? '') > (this.progress?.last.position ?? '')) await this.read(cache);
  }

  private async read(cache: FactCache): Promise<void> {
    const log = await this.ports.log();
    await new LogProcessor(log, {
      checkpoint: { load: () => this.progress?.last.position },
      source: (after) => log.readAll(after),
      handle: (events, guard) => this.take(cache, events, guard),
      setAside: this.ports.setAside,
    }).run();
  }

  private take(cache: FactCache, batch: readonly StoredEvent[], guard: Guard): void {
    if (this.closed) throw new Error('the service is stopping');
    const lessons = batch.flatMap((event) => {
      const kind = kindOfType(event.type);
      return isLearnedKind(kind) ? [{ kind, event }] : [];
    });
    const hasRegister = this.hasRegister || lessons.some(({ kind }) => kind === 'elements');
    const progress = { last: checkpointAt(batch.at(-1) as StoredEvent), hasRegister };
    this.unsaved += batch.length;
    if (lessons.length > 0 || this.unsaved >= EVENTS_BETWEEN_SAVES) {
      cache.advance(progress, () => {
        for (const { kind, event } of lessons) {
          guard(event.id, () => learn(cache, kind, JSON.parse(event.data), event.position));
        }
      });
      this.unsaved = 0;
    }
    this.progress = progress;
  }
}
