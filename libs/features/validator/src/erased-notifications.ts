import { ERASURE_STREAMS, type Rejection } from '@kulkutie/contracts';
import {
  contentOf,
  type EventLog,
  KINDS_WITH_TEXT,
  seal,
  type SealedEvent,
  unseal,
} from '@kulkutie/event-log';
import { type Erasure, notificationsIn } from '@kulkutie/kinds';
import { ARCHIVED } from './admission';

/** The notifications that a rejection is about, or whose text its original may hold. */
export function notificationsOfRejection({ kind, about }: Rejection, original?: Uint8Array): string[] {
  return [about?.notificationId ?? [], original ? notificationsIn(kind, original) : []].flat();
}

/** A faulty copy of an erased notification is no duplicate, and its rejection would store the text again. */
export class ErasedNotifications {
  private readonly ids = new Set<string>();
  private next = 0;

  constructor(private readonly log: Pick<EventLog, 'read'>) {}

  /** Gives the streams that have had text erased since the last call. */
  async catchUp(): Promise<string[]> {
    const read = await this.log.read(ERASURE_STREAMS.asked, { from: this.next });
    this.next += read.length;
    const erasures = read.map((event) => unseal<Erasure>(event).data);
    for (const { notificationId } of erasures) if (notificationId) this.ids.add(notificationId);
    return erasures.flatMap(({ events }) => events.map(({ stream }) => stream));
  }

  /** A rejection as it may be stored: with no attachments, if it is about one of them, or may be a copy of archived text. */
  fit(rejected: SealedEvent): SealedEvent {
    const body = unseal<Rejection>(rejected);
    const { kind, errors } = body.data;
    const original = rejected.attachments?.original;
    const mayBeErased =
      (errors[0]?.code === ARCHIVED.code && KINDS_WITH_TEXT.some((one) => one === kind)) ||
      (this.ids.size > 0 &&
        notificationsOfRejection(body.data, original && contentOf(original)).some((id) => this.ids.has(id)));
    return mayBeErased ? seal(rejected.stream, undefined, body) : rejected;
  }
}
