import {
  changeAt,
  eventId,
  type Mapping,
  MAPPING_CHANGED,
  type MappingAnswer,
  type MappingChanged,
  type MappingRequest,
  MAPPINGS_STREAM,
} from '@kulkutie/contracts';
import type { ReceivedItem } from '@kulkutie/decoder';
import { type EventLog, seal, type StreamHead, unseal } from '@kulkutie/event-log';

/** Every mapping that has been applied or removed. */
export class Mappings {
  private constructor(
    private readonly log: EventLog,
    private head: StreamHead,
    readonly changes: Mapping[],
  ) {}

  static async open(log: EventLog): Promise<Mappings> {
    const events = await log.read(MAPPINGS_STREAM);
    const changes = events.map((event) => ({ ...unseal<MappingChanged>(event).data, id: event.id }));
    return new Mappings(log, events.at(-1), changes);
  }

  /** It may be a removal. */
  last(sender: string, kind: string): Mapping | undefined {
    return this.changes.findLast((change) => change.sender === sender && change.kind === kind);
  }

  /** If one of a sender's items went through another mapping than it should: the changes that hold from them on. */
  dueFor(items: readonly ReceivedItem[]): Mapping[] | undefined {
    const own = this.changes.filter(({ sender }) => sender === items[0]?.sender);
    const isRight = ({ kind, receipt, mapping, elsewhere }: ReceivedItem): boolean => {
      const due = elsewhere ? undefined : changeAt(own, kind, receipt.at);
      return mapping?.id === (due?.text === undefined ? undefined : due.id);
    };
    if (items.every(isRight)) return undefined;
    const from = Math.min(...items.map(({ receipt }) => receipt.at));
    return own.filter((one) => changeAt(own, one.kind, Math.max(from, Date.parse(one.after) + 1)) === one);
  }

  /** @param judgedUpTo Nothing that the sender's queue took later can have a verdict yet. */
  async set({ sender, kind, text, by }: MappingRequest, judgedUpTo: number): Promise<MappingAnswer> {
    const last = this.last(sender, kind);
    if (text === last?.text) return { mapping: last, isNew: false };
    const time = new Date().toISOString();
    const after = new Date(judgedUpTo).toISOString();
    const data: MappingChanged = { sender, kind, version: (last?.version ?? 0) + 1, text, by, after };
    const id = eventId('mapping', this.head?.hash ?? '', time);
    const event = seal(MAPPINGS_STREAM, this.head, { id, type: MAPPING_CHANGED, data, meta: { time } });
    await this.log.append([{ events: [event] }]);
    this.head = event;
    this.changes.push({ ...data, id });
    return { mapping: { ...data, id }, isNew: true };
  }
}
