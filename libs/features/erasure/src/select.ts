import type { EventKind } from '@kulkutie/api-types';
import { REJECTED, type Rejection, STUB, TRIAL_MESSAGE } from '@kulkutie/contracts';
import {
  asRead,
  dataWithoutText,
  type EventLog,
  KINDS_WITH_TEXT,
  type StoredEvent,
  TYPES_WITH_TEXT,
  unseal,
} from '@kulkutie/event-log';
import {
  hasEnded,
  keys,
  kindOfNotificationId,
  kindOfType,
  type LoggedNotification,
  notificationStream,
} from '@kulkutie/kinds';
import { type EventRow, notificationVersions, unerased, type View } from '@kulkutie/read-models';
import { notificationsOfRejection } from '@kulkutie/validator';

/** In milliseconds since 1970. Archive files that end before `since` have been done, and are not read. */
export type Subject =
  | { readonly notification: string }
  | { readonly event: string }
  | { readonly before: number; readonly since?: number };

/** These keep an original that may hold anything. */
const UNCHECKED: readonly EventKind[] = ['rejection', 'trialmessage'];

const isVersion = ({ type }: StoredEvent): boolean =>
  /^(trackwork|restriction)$/.test(kindOfType(type) ?? '');
const originalOf = (stored: StoredEvent): Buffer | undefined => asRead(stored, 'original').original;

/** The notifications whose text a stored event may hold. */
export function notificationsOf(stored: StoredEvent): string[] {
  if (isVersion(stored)) return [unseal<LoggedNotification>(stored).data.id];
  if (stored.type !== REJECTED && stored.type !== TRIAL_MESSAGE) return [];
  return notificationsOfRejection(unseal<Rejection>(stored).data, originalOf(stored));
}

/** Age spares the version in force of a notification that has not ended. */
export function isOf(subject: Subject, event: StoredEvent, view: View): boolean {
  if ('event' in subject) return event.id === subject.event;
  if ('notification' in subject) return notificationsOf(event).includes(subject.notification);
  if (event.recordedAt >= subject.before || !TYPES_WITH_TEXT.includes(event.type)) return false;
  // A notification leaves the log only when it has ended.
  const [id] = isVersion(event) && view.byId(event.id) ? notificationsOf(event) : [];
  const latest = id === undefined ? undefined : notificationVersions(view, id).at(-1);
  return latest?.eventId !== event.id || hasEnded(latest.notification, Date.now());
}

/** Whether another event holds a message's text: as its payload, as the original of both, placed anew, or in a difference. */
export function isCopyOf(event: StoredEvent, other: StoredEvent): boolean {
  if (other.stream === event.stream && isVersion(other) && isVersion(event)) {
    const [own, { data }] = [unseal<LoggedNotification>(event).data, unseal<LoggedNotification>(other)];
    if (own.version === data.version && (own.change.formerStationCodes ?? data.change.formerStationCodes))
      return true;
    const earlier = ({ change }: LoggedNotification): string =>
      JSON.stringify(change.differences.map(({ before }) => before));
    const isNext = data.change.previousVersion === own.version;
    if (isNext && earlier(data) !== earlier(dataWithoutText(other.type, data) as LoggedNotification))
      return true;
  }
  if (payloadOf(other) !== payloadOf(event)) return false;
  const isShared =
    other.type === REJECTED && unseal<Rejection>(other).data.errors[0]?.code === 'MANY_REJECTED';
  return isShared || originalOf(event)?.equals(originalOf(other) ?? Buffer.of()) === true;
}

function payloadOf({ meta }: StoredEvent): string | undefined {
  return /"sender":.*?"receipt":\{"at":\d+,"sequence":\d+/.exec(meta)?.[0];
}

export async function storedAt(
  log: EventLog,
  { stream, revision, id }: Pick<EventRow, 'stream' | 'revision' | 'id'>,
): Promise<StoredEvent[]> {
  const read = await log.read(stream, { from: revision, limit: 1, parts: 'stored' });
  return read.filter((event) => event.id === id && event.type !== STUB);
}

/** The log's events that hold a subject's text, some perhaps twice. */
export async function* selectInLog(log: EventLog, view: View, subject: Subject): AsyncIterable<StoredEvent> {
  for await (const event of candidatesFor(log, view, subject)) {
    if (!isOf(subject, event, view)) continue;
    yield event;
    if ('before' in subject) continue;
    for await (const other of neighboursOf(log, view, event, 'event' in subject))
      if (isCopyOf(event, other)) yield other;
  }
}

async function* candidatesFor(log: EventLog, view: View, subject: Subject): AsyncIterable<StoredEvent> {
  if ('event' in subject) {
    const row = view.byId(subject.event);
    return yield* row ? await storedAt(log, row) : [];
  }
  const id = 'notification' in subject ? subject.notification : undefined;
  if (id) yield* await log.read(notificationStream(kindOfNotificationId(id), { id }), { parts: 'stored' });
  for (const row of [...(id ? [] : KINDS_WITH_TEXT), ...UNCHECKED].flatMap((kind) => unerased(view, kind)))
    if (!('before' in subject) || row.recorded < subject.before) yield* await storedAt(log, row);
}

/** Only a mapping makes several accepted messages of one original. */
async function* neighboursOf(
  log: EventLog,
  view: View,
  event: StoredEvent,
  withVersions: boolean,
): AsyncIterable<StoredEvent> {
  const { origin } = unseal(event).meta;
  if (!origin) return;
  const kind = kindOfType(event.type) ?? unseal<Rejection>(event).data.kind;
  const moment = { from: origin.receipt.at, to: origin.receipt.at + 1, limit: -1 };
  for (const one of [...UNCHECKED, ...(origin.mapping ? [kind] : [])])
    for (const row of view.newest(keys.kind(one), moment))
      if (row.id !== event.id) yield* await storedAt(log, row);
  if (withVersions && isVersion(event)) yield* await log.read(event.stream, { parts: 'stored' });
}
