import { LRUCache } from 'lru-cache';
import { fault, MINUTE_MS } from '@kulkutie/basics';
import { eventId, type Receipt, type Rejection } from '@kulkutie/contracts';
import { type EventLog, packBytes, type SealedEvent, unseal, whyUnfit } from '@kulkutie/event-log';
import type { ReceivedItem } from '@kulkutie/decoder';
import { rejectedEvent, rejectionStream } from './events';
import { isAfter } from './stream-index';

/** This many of a group's rejections have an event each. */
const OWN_REJECTIONS = 100;
/** A longer message is not so much smaller than its event. */
const TINY_LENGTH = 128;
/** Once a sender's tiny messages have cost this many events in a minute, a payload's share one from the first. */
const TINY_EVENTS = 1000;

/** The payload's bytes, if its queue still has them. */
export type ReadPayload = (item: ReceivedItem) => Promise<Uint8Array | undefined>;

interface Group {
  /** That of the shared event. */
  readonly id: string;
  readonly isPayload: boolean;
  /** The last item that was rejected, and how many were. One that is seen again is not counted again. */
  last: Receipt;
  count: number;
  /** The first item that the shared event stands for. Null if there is no such event, and undefined if not known. */
  sharedFrom?: Receipt | null;
}

/**
 * An event costs kilobytes and `{}` two bytes, so past a limit a group's rejections share one, which holds their bytes.
 * A group is a payload, or the copies of one tiny message that a sender sends in a minute.
 */
export class SharedRejections {
  private readonly groups = new LRUCache<string, Group>({ max: 10_000 });
  private readonly tinyEvents = new LRUCache<string, number>({ max: 10_000 });

  constructor(
    private readonly log: Pick<EventLog, 'read'>,
    private readonly readPayload: ReadPayload | undefined,
  ) {}

  /** Counts a rejection, and gives the groups that it is in. */
  count(item: ReceivedItem): Group[] {
    const { receipt } = item;
    return groupsOf(item).map((parts) => {
      const key = JSON.stringify(parts);
      const isPayload = parts[0] === 'receipt';
      const group = this.groups.get(key) ?? { id: eventId(...parts), isPayload, last: receipt, count: 1 };
      this.groups.set(key, group);
      if (isAfter(receipt, group.last)) [group.last, group.count] = [receipt, group.count + 1];
      return group;
    });
  }

  /** Counts a rejection, and gives the ID that it shares, if any, and that event if it is yet to be logged. */
  async share(
    item: ReceivedItem,
    rejection: Rejection,
  ): Promise<{ id: string; event?: SealedEvent } | undefined> {
    const { receipt, count } = item;
    const groups = this.count(item);
    if (!this.readPayload) return undefined;
    for (const group of groups) {
      const from = await this.sharedFrom(group);
      if (from && !isAfter(from, receipt)) return { id: group.id };
    }
    const isFlood = isTiny(item) && this.countTinyEvent(item) > TINY_EVENTS;
    const group = groups.find(
      (one) => !one.sharedFrom && (one.count > OWN_REJECTIONS || (isFlood && one.isPayload)),
    );
    const payload = group?.isPayload ? await this.readPayload(item) : undefined;
    if (!group || (group.isPayload && !payload)) return undefined;
    const complaint = payload
      ? `in a payload of ${count}; this event stands for it and the later ones, and holds the whole payload`
      : 'of the same bytes in a minute; this event stands for it and the later ones of that minute';
    const many = fault('MANY_REJECTED', '', `is one of many rejections ${complaint}`);
    const held = payload ? { ...item, bytes: packBytes(payload) } : item;
    const event = rejectedEvent(group.id, held, { ...rejection, errors: [many, ...rejection.errors] });
    if (whyUnfit(event)) return undefined;
    group.sharedFrom = receipt;
    return { id: group.id, event };
  }

  private async sharedFrom(group: Group): Promise<Receipt | null> {
    if (group.sharedFrom !== undefined) return group.sharedFrom;
    const [logged] = await this.log.read(rejectionStream(group.id), { parts: 'body' });
    return (group.sharedFrom = (logged && unseal(logged).meta.origin?.receipt) ?? null);
  }

  private countTinyEvent(item: ReceivedItem): number {
    const key = `${minuteOf(item)} ${item.sender}`;
    const count = (this.tinyEvents.get(key) ?? 0) + 1;
    this.tinyEvents.set(key, count);
    return count;
  }
}

/** How many messages there were in the payload whose rejections share this one. */
export function payloadSizeOf({ errors: [first] }: Rejection): number | undefined {
  const [, size] = (first?.code === 'MANY_REJECTED' && /in a payload of (\d+)/.exec(first.message)) || [];
  return size === undefined ? undefined : Number(size);
}

const isTiny = ({ bytes }: ReceivedItem): boolean => bytes.content.length <= TINY_LENGTH;
const minuteOf = ({ receipt }: ReceivedItem): number => Math.floor(receipt.at / MINUTE_MS);

function groupsOf(item: ReceivedItem): (string | number)[][] {
  const { receipt, count, sender, kind, bytes } = item;
  const payload = ['receipt', sender, receipt.at, receipt.sequence, 'rest'];
  if (count > OWN_REJECTIONS) return [payload];
  if (!isTiny(item)) return [];
  const copies = ['copies', minuteOf(item), sender, kind, bytes.encoding, bytes.content];
  return count > 1 ? [payload, copies] : [copies];
}
