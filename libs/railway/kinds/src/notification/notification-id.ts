import type { Notification, NotificationKind } from './notification';

const PREFIXES = { trackwork: '1.2.246.586.7.1.', restriction: '1.2.246.586.7.2.' } as const;
const LETTERS = { trackwork: 'RT', restriction: 'LR' } as const;
const KINDS = ['trackwork', 'restriction'] as const;

/** The whole ID from an ID, `RT123` or `LR123`. Given a kind, a bare number passes and the other kind does not. */
export function parseNotificationId(text: string, kind?: NotificationKind): string | undefined {
  const upper = text.trim().toUpperCase();
  for (const candidate of kind ? [kind] : KINDS) {
    const starts = [PREFIXES[candidate], LETTERS[candidate], ...(kind ? [''] : [])];
    const start = starts.find((prefix) => upper.startsWith(prefix));
    const number = start === undefined ? '' : upper.slice(start.length).trim();
    if (/^\d{1,30}$/.test(number)) return PREFIXES[candidate] + number.replace(/^0+(?=\d)/, '');
  }
  return undefined;
}

export function kindOfNotificationId(id: string): NotificationKind {
  return id.startsWith(PREFIXES.trackwork) ? 'trackwork' : 'restriction';
}

/** `RT123` or `LR123`, as people say it. */
export function notificationNumber(id: string): string {
  const kind = kindOfNotificationId(id);
  return LETTERS[kind] + id.slice(PREFIXES[kind].length);
}

/** The log's stream for every version of a notification. */
export function notificationStream(kind: NotificationKind, notification: Pick<Notification, 'id'>): string {
  return `${kind}-${notification.id}`;
}
