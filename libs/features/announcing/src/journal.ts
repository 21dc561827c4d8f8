import { LRUCache } from 'lru-cache';
import {
  evolve,
  hasCalls,
  type Judgement,
  NEW_RUN,
  type Plan,
  type RunState,
  withState,
} from '@kulkutie/calls';
import { JUDGEMENT_TYPES, type LogEvent } from '@kulkutie/contracts';
import {
  type EventLog,
  type Position,
  seal,
  type SealedEvent,
  type StreamHead,
  whyUnfit,
} from '@kulkutie/event-log';
import { eventsOf } from './stream-reading';

export type JournalLog = Pick<EventLog, 'read' | 'append'>;

const SNAPSHOT_EVERY = 128;
const MAX_SNAPSHOT_CHARACTERS = 200_000;
// A unit is a call, about 300 bytes. There is room for as many runs as have their plan in memory.
const CACHE_SIZE = 160_000;

/** One of miku's own streams, with what is not yet flushed. */
export interface RunStream {
  readonly stream: string;
  readonly lane: string;
  head: StreamHead;
  run: RunState;
  /** The events that were logged after the input in hand: any of them may be that input's own, from an earlier try. */
  ahead?: { readonly ids: ReadonlySet<string>; readonly until: Position };
  /** The plan that the waiting routes were last tried with. */
  triedWith?: Plan;
  /** Where the next search for them may start in each stream. */
  settled?: Map<string, number>;
}

/** Miku's own streams: read on demand, and written a batch at a time. */
export class Journal {
  private readonly cache = new LRUCache<string, RunStream>({
    max: 10_000,
    maxSize: CACHE_SIZE,
    sizeCalculation: ({ run, ahead }) =>
      Math.min(
        1 + ((run.calls ?? run.inherited)?.length ?? 0) + Math.ceil((ahead?.ids.size ?? 0) / 5),
        CACHE_SIZE / 2,
      ),
  });
  /** Kept apart from the cache, as the log cannot give these back yet. */
  private readonly unflushed = new Map<string, RunStream>();
  private appends: { readonly events: SealedEvent[]; readonly lane: string }[] = [];

  constructor(private readonly log: JournalLog) {}

  async open(stream: string, lane: string, at: Position): Promise<RunStream> {
    let target = this.unflushed.get(stream) ?? this.cache.get(stream);
    if (!target) {
      target = await this.load(stream, lane, at);
      this.cache.set(stream, target);
    }
    if (target.ahead && at > target.ahead.until) target.ahead = undefined;
    return target;
  }

  /**
   * The judgement goes last, as it marks its route as dealt with. So an append may be cut anywhere:
   * the next try makes the same changes, and leaves out those that are there.
   */
  record(target: RunStream, changes: readonly LogEvent[], judgement: LogEvent<Judgement>): void {
    const run = evolve(target.run, judgement.data);
    const isSnapshot =
      run.judgements % SNAPSHOT_EVERY === 0 &&
      hasCalls(run) &&
      JSON.stringify(run).length <= MAX_SNAPSHOT_CHARACTERS;
    const last = isSnapshot
      ? { ...judgement, data: withState(judgement.data, target.run, run, true) }
      : judgement;

    let head = target.head;
    const events = [...changes.filter(({ id }) => !target.ahead?.ids.has(id)), last].map((event) => {
      const sealed = seal(target.stream, head, event);
      const cause = whyUnfit(sealed);
      if (cause) throw new RangeError(`the ${event.type} event cannot be stored: ${cause}`);
      head = { revision: sealed.revision, hash: sealed.hash };
      return sealed;
    });
    target.head = head;
    target.run = run;
    this.unflushed.set(target.stream, target);
    const previous = this.appends.at(-1);
    if (previous?.events[0]?.stream === target.stream) previous.events.push(...events);
    else this.appends.push({ events, lane: target.lane });
  }

  hasUnflushed(stream: string): boolean {
    return this.unflushed.has(stream);
  }

  async flush(): Promise<void> {
    if (this.appends.length === 0) return;
    await this.log.append(this.appends);
    this.appends = [];
    for (const [stream, target] of this.unflushed) {
      // The cache weighs a value only when it is new to it.
      this.cache.delete(stream);
      this.cache.set(stream, target);
    }
    this.unflushed.clear();
  }

  /** Reads back as far as the last snapshot, and as far as the input in hand. */
  private async load(stream: string, lane: string, at: Position): Promise<RunStream> {
    const target: RunStream = { stream, lane, head: undefined, run: NEW_RUN };
    const judgements: Judgement[] = [];
    const ids = new Set<string>();
    for await (const event of eventsOf(this.log, stream, { backwards: true })) {
      target.head ??= { revision: event.revision, hash: event.hash };
      const hasSnapshot = judgements.at(-1)?.state?.whole !== undefined;
      if (event.position > at) {
        target.ahead ??= { ids, until: event.position };
        ids.add(event.id);
      } else if (hasSnapshot) break;
      if (JUDGEMENT_TYPES.includes(event.type) && !hasSnapshot)
        judgements.push(JSON.parse(event.data) as Judgement);
    }
    target.run = judgements.reduceRight(evolve, NEW_RUN);
    return target;
  }
}
