import { ERASURE_STREAMS, type Rejection } from '@kulkutie/contracts';
import { contentOf, type EventLog, seal, type SealedEvent, unseal } from '@kulkutie/event-log';
import { type Erasure, notificationsIn } from '@kulkutie/kinds';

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

  /** A rejection as it may be stored: with no attachments, if it is about one of them. */
  fit(rejected: SealedEvent): SealedEvent {
    if (this.ids.size === 0) return rejected;
    const body = unseal<Rejection>(rejected);
    const original = rejected.attachments?.original;
    const about = notificationsOfRejection(body.data, original && contentOf(original));
    return about.some((id) => this.ids.has(id)) ? seal(rejected.stream, undefined, body) : rejected;
  }
}
