import { LRUCache } from 'lru-cache';
import {
  evolve,
  hasCalls,
  type Judgement,
  NEW_RUN,
  type Plan,
  type Run,
  type RunEvent,
  type Version,
  versionOf,
  withState,
} from '@kulkutie/calls';
import { JUDGEMENT_TYPES, type LogEvent, STUB } from '@kulkutie/contracts';
import {
  type EventLog,
  type Position,
  seal,
  type SealedEvent,
  type StreamHead,
  whyUnfit,
} from '@kulkutie/event-log';
import { type Timetable, timetableStream } from '@kulkutie/kinds';
import { runStream, undatedStream } from './stream-names';
import { eventsOf, type StreamReader } from './stream-reading';

export type JournalLog = Pick<EventLog, 'read' | 'append'>;

const SNAPSHOT_EVERY = 128;
const MAX_SNAPSHOT_CHARACTERS = 200_000;
// In calls: room for 2,000 trains of 75. Trains take turns, so with too little every route costs a read.
const CACHE_SIZE = 160_000;

/** A run and miku's stream for it, with what is not yet flushed. Its timetable is that of the input in hand. */
export interface RunStream {
  readonly stream: string;
  readonly lane: string;
  head: StreamHead;
  run: Run;
  /** The events that were logged after the input in hand: any of them may be that input's own, from an earlier try. */
  ahead?: { readonly ids: ReadonlySet<string>; readonly until: Position };
  /** The plan that the waiting routes were last tried with. */
  triedWith?: Plan;
  /** Where the next search for them may start in each stream. */
  settled?: Map<string, number>;
}

/** The runs that miku judges: read from the log on demand, and written a batch at a time. */
export class Journal {
  private readonly cache = new LRUCache<string, RunStream>({
    max: 10_000,
    maxSize: CACHE_SIZE,
    sizeCalculation({ run: { state, inForce }, ahead }) {
      const calls = Math.max(state.calls?.length ?? 0, inForce?.plan().calls.length ?? 0);
      return Math.min(1 + calls + Math.ceil((ahead?.ids.size ?? 0) / 5), CACHE_SIZE / 2);
    },
  });
  /** Kept apart from the cache, as the log cannot give these back yet. */
  private readonly unflushed = new Map<string, RunStream>();
  private appends: { readonly events: SealedEvent[]; readonly lane: string }[] = [];

  constructor(
    private readonly log: JournalLog,
    private readonly timetables: StreamReader,
  ) {}

  open(date: string, train: string, at: Position): Promise<RunStream> {
    return this.get(runStream(date, train), train, at, timetableStream(date, train));
  }

  /** For the routes of a UTC day that have no run. */
  openUndated(day: string, train: string, at: Position): Promise<RunStream> {
    return this.get(undatedStream(day, train), train, at);
  }

  takeVersion(target: RunStream, version: Version): void {
    target.run = evolve(target.run, { version });
    this.weigh(target);
  }

  /**
   * The judgement goes last, as it marks its route as dealt with. So an append may be cut anywhere:
   * the next try makes the same changes, and leaves out those that are there.
   */
  record(target: RunStream, changes: readonly LogEvent[], judgement: LogEvent<Judgement>): void {
    const run = evolve(target.run, { judgement: judgement.data });
    const { state } = run;
    const isSnapshot =
      state.judgements % SNAPSHOT_EVERY === 0 &&
      hasCalls(state) &&
      JSON.stringify(state).length <= MAX_SNAPSHOT_CHARACTERS;
    const last = isSnapshot
      ? { ...judgement, data: withState(judgement.data, target.run.state, state, true) }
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
    for (const target of this.unflushed.values()) this.weigh(target);
    this.unflushed.clear();
  }

  /** The cache weighs a value only when it is new to it. */
  private weigh(target: RunStream): void {
    this.cache.delete(target.stream);
    this.cache.set(target.stream, target);
  }

  private async get(stream: string, lane: string, at: Position, timetables?: string): Promise<RunStream> {
    let target = this.unflushed.get(stream) ?? this.cache.get(stream);
    if (!target) {
      target = { stream, lane, head: undefined, run: NEW_RUN };
      const newestFirst = await Promise.all([
        this.readJudgements(target, at),
        timetables ? this.readVersions(timetables, at) : [],
      ]);
      target.run = newestFirst.flat().reduceRight<Run>(evolve, NEW_RUN);
      this.cache.set(stream, target);
    }
    if (target.ahead && at > target.ahead.until) target.ahead = undefined;
    return target;
  }

  /** Back as far as the last snapshot, and as far as the input in hand. */
  private async readJudgements(target: RunStream, at: Position): Promise<RunEvent[]> {
    const judgements: { judgement: Judgement }[] = [];
    const ids = new Set<string>();
    for await (const event of eventsOf(this.log, target.stream, { backwards: true })) {
      target.head ??= { revision: event.revision, hash: event.hash };
      const hasSnapshot = judgements.at(-1)?.judgement.state?.whole !== undefined;
      if (event.position > at) {
        target.ahead ??= { ids, until: event.position };
        ids.add(event.id);
      } else if (hasSnapshot) break;
      if (JUDGEMENT_TYPES.includes(event.type) && !hasSnapshot)
        judgements.push({ judgement: JSON.parse(event.data) as Judgement });
    }
    return judgements;
  }

  /** From the input in hand, back to the version that was the latest. */
  private async readVersions(stream: string, at: Position): Promise<RunEvent[]> {
    const versions: RunEvent[] = [];
    for await (const { id, type, position, data } of eventsOf(this.timetables, stream, {
      backwards: true,
      limit: 4,
    })) {
      if (position >= at || type === STUB) continue;
      try {
        const version = readVersion(id, JSON.parse(data) as Timetable);
        versions.push({ version });
        if (version.latest) break;
      } catch {
        // It was set aside when it came, and counted for nothing then either.
      }
    }
    return versions;
  }
}

/** The plan is made at once, so that a timetable that the rules fail on never comes into force. */
export function readVersion(id: string, timetable: Timetable): Version {
  const version = versionOf({ ...timetable, id }, () => timetable);
  version.plan();
  return version;
}
