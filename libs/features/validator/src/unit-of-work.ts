import { LRUCache } from 'lru-cache';
import { ELEMENTS_STREAM, REJECTED, STATIONS_STREAM, STUB } from '@kulkutie/contracts';
import type { Append, EventLog, SealedEvent } from '@kulkutie/event-log';
import { type Element, ElementIndex, type ElementRegister, type Station } from '@kulkutie/kinds';
import { ErasedNotifications } from './erased-notifications';
import { StreamIndex } from './stream-index';

/** Trains take turns, so each stream would be read anew for every message if those of all running trains did not fit. */
const CACHE_BYTES = 64 * 1024 * 1024;
const READ_LIMIT = 1000;
/** An import can add to the registers behind validation's back. */
const REGISTER_REFRESH_MILLIS = 2000;

/** Without `append` nothing is written, and what was staged stays in memory. */
type Log = Pick<EventLog, 'read'> & Partial<Pick<EventLog, 'append'>>;

/** The log as validation sees it: what is stored, and on top of that what is staged for the next commit. */
export class UnitOfWork {
  readonly stations = new Map<string, Station>();
  readonly elements: ElementRegister;
  private readonly readElements = new ElementIndex();
  private readonly registers = new Map(
    [STATIONS_STREAM, ELEMENTS_STREAM].map((stream) => [
      stream,
      { index: new StreamIndex(stream), readAt: 0 },
    ]),
  );
  private readonly cache = new LRUCache<string, StreamIndex>({ maxSize: CACHE_BYTES });
  /** Ahead of the log until the commit, so they must not be evicted. */
  private readonly inHand = new Map<string, Promise<StreamIndex>>();
  private readonly appends: (Append & { events: SealedEvent[] })[] = [];

  private readonly erased: ErasedNotifications;

  /** A national register takes seconds to read, so one who has it at hand gives it. */
  constructor(
    readonly log: Log,
    elements?: ElementRegister,
  ) {
    this.elements = elements ?? this.readElements;
    if (elements) this.registers.delete(ELEMENTS_STREAM);
    this.erased = new ErasedNotifications(log);
  }

  /** Reads the registers at once, so that the first message need not wait for them. */
  static async open(log: Log): Promise<UnitOfWork> {
    const work = new UnitOfWork(log);
    await work.refreshRegisters([...work.registers.keys()]);
    return work;
  }

  /** Passes over names that are not a register's. */
  async refreshRegisters(names: readonly string[]): Promise<void> {
    for (const register of names.flatMap((name) => this.registers.get(name) ?? [])) {
      if (Date.now() - register.readAt < REGISTER_REFRESH_MILLIS) continue;
      await this.catchUp(register.index);
      register.readAt = Date.now();
    }
  }

  async forgetErased(): Promise<void> {
    for (const stream of await this.erased.catchUp()) this.cache.delete(stream);
  }

  async indexOf(stream: string): Promise<StreamIndex> {
    const register = this.registers.get(stream);
    if (register) return register.index;
    const index =
      this.inHand.get(stream) ??
      Promise.resolve(this.cache.get(stream) ?? this.catchUp(new StreamIndex(stream)));
    this.inHand.set(stream, index);
    return index;
  }

  /** The version in force in a stream of versions, whose index may keep only digests. */
  async currentOf(stream: string): Promise<string | undefined> {
    const { find, revisions, uncommitted } = await this.indexOf(stream);
    const current = find('');
    if (!current || uncommitted) return uncommitted;
    const [event] = await this.log.read(stream, { from: revisions.get(current.id), limit: 1 });
    return event?.type === STUB ? undefined : event?.data;
  }

  /** The caller has added the event to its stream's index, if it has one. */
  stage(event: SealedEvent, lane: string | undefined): void {
    if (event.type === REJECTED) event = this.erased.fit(event);
    const last = this.appends.at(-1);
    if (last?.events[0]?.stream === event.stream && last.lane === lane) last.events.push(event);
    else this.appends.push({ events: [event], lane });
    this.enterInRegister(event);
  }

  /** After a failure this is ahead of the log, and must be thrown away. */
  async commit(): Promise<void> {
    const appends = this.appends.splice(0);
    if (!this.log.append) return;
    if (appends.length > 0) await this.log.append(appends);
    for (const [stream, loaded] of this.inHand) {
      const index = await loaded.catch(() => undefined);
      if (!index) continue;
      index.uncommitted = undefined;
      // The cache takes a new size only with a new entry. One very long stream may push out half of it, no more.
      this.cache.delete(stream);
      this.cache.set(stream, index, { size: Math.min(index.bytes, CACHE_BYTES / 2) });
    }
    this.inHand.clear();
  }

  private async catchUp(index: StreamIndex): Promise<StreamIndex> {
    for (let full = true; full;) {
      const from = index.head ? index.head.revision + 1 : 0;
      const events = await this.log.read(index.stream, { from, limit: READ_LIMIT });
      for (const event of events) {
        index.addStored(event);
        this.enterInRegister(event);
      }
      full = events.length === READ_LIMIT;
    }
    return index;
  }

  private enterInRegister({ stream, data }: SealedEvent): void {
    if (stream === STATIONS_STREAM) {
      const station = JSON.parse(data) as Station;
      this.stations.set(station.stationShortCode, station);
    } else if (stream === ELEMENTS_STREAM) {
      this.readElements.add(JSON.parse(data) as Element);
    }
  }
}
