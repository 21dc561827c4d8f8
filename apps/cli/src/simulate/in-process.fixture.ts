import { Judge } from '@kulkutie/announcing';
import { type Fact, findConflicts, learn } from '@kulkutie/conflicts';
import { eventId } from '@kulkutie/contracts';
import { type Append, type ReadOptions, seal, type SealedEvent, type StoredEvent } from '@kulkutie/event-log';
import {
  checkItem,
  decodePayload,
  DuplicateIndex,
  type Element,
  inputDefinitionOf,
  type Message,
  type Station,
  typeOfKind,
} from '@kulkutie/kinds';
import { compare, type Discrepancy, type Mark, markOf, type Step } from '@kulkutie/simulator';

/** The platform's own checks, judge and conflict finder over a log in memory, so that any time of receipt can be played. */
export class InProcessPlatform {
  readonly expected: Mark[] = [];
  readonly published: Mark[] = [];
  readonly wrongVerdicts: string[] = [];
  private length = 0;
  private readonly streams = new Map<string, StoredEvent[]>();
  private readonly indexes = new Map();
  private readonly registers = { stations: new Map<string, Station>(), elements: new Map<string, Element>() };
  private readonly lists = new Map<string, Fact[]>();
  private readonly facts = {
    get: (key: string) => this.lists.get(key) ?? [],
    add: (key: string, fact: Fact) => this.lists.set(key, [...this.facts.get(key), fact]),
  };
  private readonly judge = new Judge({
    source: this,
    journal: this,
    setAside: (_, error) => Promise.reject(error),
  });

  async play(
    steps: Iterable<Step>,
    { sentAt, format }: { sentAt?: number; format?: 'json' } = {},
  ): Promise<this> {
    for (const step of steps) {
      this.expected.push(...step.events.map(({ kind, data }) => markOf(kind, data)));
      const message = this.check(step, () => step.payload(format), sentAt ?? step.at);
      const verdict = message ? await this.receive(message, sentAt ?? step.at) : 'rejected';
      if (verdict !== step.verdict) this.wrongVerdicts.push(`${verdict}: ${step.payload(format)}`);
    }
    return this;
  }

  discrepancies(): Discrepancy[] {
    return compare(this.expected, this.published);
  }

  async read(
    stream: string,
    { from, backwards, limit = Infinity }: ReadOptions = {},
  ): Promise<StoredEvent[]> {
    const all = this.streams.get(stream) ?? [];
    const start = from ?? (backwards ? all.length - 1 : 0);
    return backwards
      ? all.slice(Math.max(0, start + 1 - limit), start + 1).reverse()
      : all.slice(start, start + limit);
  }

  async append(appends: readonly Append[]): Promise<void> {
    for (const event of appends.flatMap(({ events }) => events)) {
      this.store(event);
      if (event.type === typeOfKind('trackchange'))
        this.published.push(markOf('trackchange', JSON.parse(event.data)));
    }
  }

  private check(
    { kind, incidental, events }: Step,
    payload: () => string,
    receivedAt: number,
  ): Message | undefined {
    // Checking the rows of versions that only bring times would take most of a run.
    if (kind === 'timetable' && incidental) {
      const { data } = events[0]!;
      return { kind, stream: inputDefinitionOf(kind).stream(data), data, value: data };
    }
    const [item] = decodePayload(kind, Buffer.from(payload()));
    if (item!.faults) return undefined;
    const checked = checkItem(kind, item!, { ...this.registers, receivedAt });
    return checked.ok ? checked.value : undefined;
  }

  private async receive(message: Message, receivedAt: number): Promise<Step['verdict']> {
    const { kind, stream, value } = message;
    const { duplicates } = inputDefinitionOf(kind);
    const index = this.indexes.get(stream) ?? new DuplicateIndex();
    this.indexes.set(stream, index);
    const admission = duplicates.admit(value, (key, atMost) => index.find(key, atMost));
    if (admission.status !== 'accepted') return admission.status;

    const { data } = admission;
    const [id, type, time] = [
      eventId('message', this.length),
      typeOfKind(kind),
      new Date(receivedAt).toISOString(),
    ];
    const event = this.store(
      seal(stream, this.streams.get(stream)?.at(-1), { id, type, data, meta: { time } }),
    );
    index.add({ id, ...duplicates.indexEntry(event.data) });
    this.published.push(markOf(kind, data));
    this.alert({ kind, data }, event.position);
    await this.judge.handle([{ id, type, time, position: event.position, data }]);
    return 'accepted';
  }

  private alert({ kind, data }, position: string): void {
    if (kind === 'routeset') {
      const conflicts = findConflicts(this.facts, { id: '', route: data, position });
      this.published.push(...conflicts.map((conflict) => markOf('conflict', conflict)));
    } else if (kind === 'stations') this.registers.stations.set(data.stationShortCode, data);
    else if (kind !== 'timetable') {
      if (kind === 'elements') this.registers.elements.set(data.id, data);
      learn(this.facts, kind, data, position);
    }
  }

  private store(event: SealedEvent): StoredEvent {
    const stored = { ...event, position: String(this.length++).padStart(16, '0') };
    if (!this.streams.has(event.stream)) this.streams.set(event.stream, []);
    this.streams.get(event.stream)!.push(stored);
    return stored;
  }
}
