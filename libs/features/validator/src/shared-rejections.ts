import { LRUCache } from 'lru-cache';
import { fault } from '@kulkutie/basics';
import { eventId, type Receipt, type Rejection } from '@kulkutie/contracts';
import { type EventLog, packBytes, type SealedEvent, unseal, whyUnfit } from '@kulkutie/event-log';
import type { ReceivedItem } from '@kulkutie/nats';
import { rejectedEvent, rejectionStream } from './events';
import { isAfter } from './stream-index';

/** This many of a group's rejections have an event each. */
export const OWN_REJECTIONS = 100;
/** A longer message is not so much smaller than its event. */
const TINY_LENGTH = 128;
const MINUTE = 60_000;

/** The payload's bytes, if the input stream still has them. */
export type ReadPayload = (receipt: Receipt) => Promise<Uint8Array | undefined>;

interface Group {
  /** That of the shared event. */
  readonly id: string;
  /** The last item that was rejected, and how many were. One that is seen again is not counted again. */
  last: Receipt;
  count: number;
  /** The first item that the shared event stands for. Null if there is no such event, and undefined if not known. */
  sharedFrom?: Receipt | null;
}

/**
 * An event costs kilobytes and `{}` two bytes, so past a limit a group's rejections share one, which holds their bytes.
 * A group is a large payload, or the copies of one tiny message that a sender sends in a minute.
 */
export class SharedRejections {
  private readonly groups = new LRUCache<string, Group>({ max: 10_000 });

  constructor(
    private readonly log: Pick<EventLog, 'read'>,
    private readonly readPayload: ReadPayload | undefined,
  ) {}

  /** Counts a rejection, and gives its group if it has one. */
  count(item: ReceivedItem): Group | undefined {
    const { receipt } = item;
    const parts = groupOf(item);
    if (!parts) return undefined;
    const key = JSON.stringify(parts);
    const group = this.groups.get(key) ?? { id: eventId(...parts), last: receipt, count: 1 };
    this.groups.set(key, group);
    if (isAfter(receipt, group.last)) [group.last, group.count] = [receipt, group.count + 1];
    return group;
  }

  /** Counts a rejection, and gives the ID that it shares, if any, and that event if it is yet to be logged. */
  async share(
    item: ReceivedItem,
    rejection: Rejection,
  ): Promise<{ id: string; event?: SealedEvent } | undefined> {
    const { receipt, count } = item;
    const group = this.count(item);
    const isPayload = count > OWN_REJECTIONS;
    if (!group || !this.readPayload || (isPayload && receipt.index < OWN_REJECTIONS)) return undefined;
    const { id } = group;
    if (group.sharedFrom === undefined) {
      const [logged] = await this.log.read(rejectionStream(id));
      group.sharedFrom = (logged && unseal(logged).meta.origin?.receipt) ?? null;
    }
    if (group.sharedFrom) return isAfter(group.sharedFrom, receipt) ? undefined : { id };
    if (group.count <= OWN_REJECTIONS) return undefined;
    const payload = isPayload ? await this.readPayload(receipt) : undefined;
    if (isPayload && !payload) return undefined;
    const complaint = payload
      ? `rejections in a payload of ${count}; this event stands for it and the later ones, and holds the whole payload`
      : 'rejections of the same bytes in a minute; this event stands for it and the later ones of that minute';
    const many = fault('MANY_REJECTED', '', `is past the first ${OWN_REJECTIONS} ${complaint}`);
    const held = payload ? { ...item, bytes: packBytes(payload) } : item;
    const event = rejectedEvent(id, held, { ...rejection, errors: [many, ...rejection.errors] });
    if (whyUnfit(event)) return undefined;
    group.sharedFrom = receipt;
    return { id, event };
  }
}

function groupOf({ receipt, count, sender, kind, bytes }: ReceivedItem): (string | number)[] | undefined {
  if (count > OWN_REJECTIONS) return ['receipt', receipt.at, receipt.sequence, 'rest'];
  if (bytes.content.length > TINY_LENGTH) return undefined;
  return ['copies', Math.floor(receipt.at / MINUTE), sender, kind, bytes.encoding, bytes.content];
}
