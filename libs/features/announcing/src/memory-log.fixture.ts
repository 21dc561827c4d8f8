import { ELEMENTS_STREAM, eventId, STATIONS_STREAM } from '@kulkutie/contracts';
import {
  type Append,
  type ReadOptions,
  RevisionConflict,
  seal,
  type SealedEvent,
  type StoredEvent,
} from '@kulkutie/event-log';
import {
  type Element,
  type Override,
  type RouteSet,
  type Station,
  type Timetable,
  typeOfKind,
} from '@kulkutie/kinds';
import { type Input, Judge } from './judge';

export type Message = RouteSet | Timetable | Override | Station | Element;

/** Unless a test says when a message came, it is history that is fed in. */
const LONG_AFTER = Date.parse('2026-12-01');

export class Crash extends Error {}

/** A log that can fail after any one event, which is less than either real log promises. */
export class MemoryLog {
  readonly events: StoredEvent[] = [];
  readonly setAside: string[] = [];
  crashAfter = Infinity;
  eventsRead = 0;
  appendCalls = 0;
  private readonly streams = new Map<string, StoredEvent[]>();
  private accepted = 0;

  async read(
    stream: string,
    { from, backwards, limit = Infinity }: ReadOptions = {},
  ): Promise<StoredEvent[]> {
    const all = this.streams.get(stream) ?? [];
    const start = from ?? (backwards ? all.length - 1 : 0);
    const page = backwards
      ? all.slice(Math.max(0, start + 1 - limit), start + 1).reverse()
      : all.slice(start, start + limit);
    this.eventsRead += page.length;
    return page;
  }

  async append(appends: readonly Append[]): Promise<void> {
    this.appendCalls++;
    for (const event of appends.flatMap(({ events }) => events)) {
      const there = this.streams.get(event.stream)?.[event.revision];
      if (there && there.hash !== event.hash) throw new RevisionConflict(event.stream);
      if (there) continue;
      if (this.crashAfter-- <= 0) throw new Crash();
      this.store(event);
    }
  }

  /** Logs a message as validation would, and gives it as routing would. */
  accept(message: Message, time = new Date(LONG_AFTER + this.accepted).toISOString()): Input {
    const id = eventId('message', this.accepted++);
    const [kind, stream] =
      'routeType' in message
        ? (['routeset', `routeset-${id}`] as const)
        : 'timeTableRows' in message
          ? (['timetable', `timetable-${message.departureDate}-${message.trainNumber}`] as const)
          : 'action' in message
            ? (['override', `override-${id}`] as const)
            : 'kind' in message
              ? (['elements', ELEMENTS_STREAM] as const)
              : (['stations', STATIONS_STREAM] as const);
    const event = {
      id,
      type: typeOfKind(kind),
      data: message,
      meta: { time },
    };
    const { position } = this.store(seal(stream, this.streams.get(stream)?.at(-1), event));
    return {
      id,
      type: event.type,
      time: event.meta.time,
      position,
      data: JSON.parse(JSON.stringify(message)),
    };
  }

  /** A new shift. */
  judge(): Judge {
    return new Judge({ source: this, journal: this, setAside: async (id) => void this.setAside.push(id) });
  }

  /** What export and import make of it. */
  restored(): MemoryLog {
    const copy = new MemoryLog();
    copy.accepted = this.accepted;
    copy.store(
      seal('rules', undefined, { id: 'shifts-positions', type: 'other', data: {}, meta: { time: '' } }),
    );
    for (const event of this.events) copy.store({ ...event, imported: true });
    return copy;
  }

  /** Miku's own streams, byte for byte. */
  written(): Record<string, string[]> {
    const own = [...this.streams].filter(([stream]) => /^(judgement|undated)-/.test(stream));
    return Object.fromEntries(
      own.map(([stream, events]) => [stream, events.map(({ id, meta, data }) => id + meta + data)]),
    );
  }

  dataOf<Data>(type: string): Data[] {
    return this.events.filter((event) => event.type === type).map(({ data }) => JSON.parse(data) as Data);
  }

  private store(event: SealedEvent): StoredEvent {
    const stored = { ...event, position: String(this.events.length).padStart(9, '0') };
    this.events.push(stored);
    if (!this.streams.has(event.stream)) this.streams.set(event.stream, []);
    this.streams.get(event.stream)!.push(stored);
    return stored;
  }
}
