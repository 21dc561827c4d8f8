import type { NotificationVersion } from '@kulkutie/api-types';
import {
  idsNamedBy,
  hasEnded,
  isTrackWork,
  type Limitation,
  type LoggedNotification,
  nameOfElement,
  type Notification,
  notificationNumber,
  stationCodesOf,
} from '@kulkutie/kinds';
import { flatMapInTurns, takeTurn } from '../turns';
import type { View } from '../view';
import { latestNotifications, type NotificationQuery } from './notifications';
import { registerOf } from './registers';
import { folded } from './search';

export interface NotificationFilter {
  /** Words that must all be in its number, its type, its texts, or the names and IDs of its places and elements. */
  readonly q?: string;
  readonly limitation?: Limitation;
  readonly ended?: boolean;
}

const BATCH = 200;

/** As `latestNotifications`, but only those that pass a filter, however far back they are. */
export async function findNotifications(
  view: View,
  query: NotificationQuery,
  { q = '', limitation, ended }: NotificationFilter,
  now: number,
): Promise<NotificationVersion[]> {
  const hasWords = wordFinder(view, q);
  const passes = ({ notification: one }: NotificationVersion): boolean =>
    (!limitation || one.limitation === limitation) &&
    (ended === undefined || hasEnded(one, now) === ended) &&
    hasWords(one);
  const found: NotificationVersion[] = [];
  for (let { past } = query; ; await takeTurn()) {
    const batch = latestNotifications(view, { ...query, past, limit: BATCH });
    found.push(...(await flatMapInTurns(batch, (one) => (passes(one) ? [one] : []))));
    if (batch.length < BATCH || found.length >= query.limit) return found.slice(0, query.limit);
    past = batch.at(-1)?.notification;
  }
}

/** Those that have not ended, and that the register places at a station where their event does not. */
export async function placedSinceLogged(view: View, now: number): Promise<NotificationVersion[]> {
  const register = registerOf(view);
  const states = ['DRAFT', 'SENT', 'ACTIVE', 'PASSIVE'];
  const open = await findNotifications(view, { states, limit: Infinity }, { ended: false }, now);
  return flatMapInTurns(open, (one) => {
    const logged = (one.notification as Partial<LoggedNotification>).change?.stationCodes;
    return stationCodesOf(one.notification, register).some((code) => !logged?.includes(code)) ? [one] : [];
  });
}

/** `V41` and `V0041` are one switch. */
const unpadded = (text: string): string => text.replace(/(?<=[a-z])0+(?=\d)/g, '');

function wordFinder(view: View, q: string): (notification: Notification) => boolean {
  const words = folded(q)
    .replace(/\b(rt|lr)\s+(?=\d)/g, '$1')
    // An element's ID has three spellings, which end alike.
    .replace(/\S*(?:livi\.infra|1\.2\.246\.586\.1)(?=\.\d)/g, '')
    .split(/\s+/)
    .filter(Boolean);
  if (words.length === 0) return () => true;
  const register = registerOf(view);
  const names = new Map<string, string>();
  const nameOf = (id: string): string => {
    if (!names.has(id)) {
      const element = register.get(id);
      names.set(id, element ? `${element.station ?? ''} ${nameOfElement(element)} ${id}` : id);
    }
    return names.get(id) ?? id;
  };
  return (notification) => {
    const ids = idsNamedBy(notification);
    const { id, organization, description } = notification;
    const more = isTrackWork(notification)
      ? notification.workParts.map((part) => part.description)
      : [
          notification.limitation.replaceAll('_', ' '),
          notification.limitationName,
          notification.additionalInformation,
        ];
    const text = folded(
      [notificationNumber(id), organization, description, ...more, ...ids.map(nameOf)].join(' '),
    );
    const bare = unpadded(text);
    return words.every((word) => word === id || text.includes(word) || bare.includes(unpadded(word)));
  };
}
