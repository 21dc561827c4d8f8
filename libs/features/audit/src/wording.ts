import type { AuditEntry, Delivery } from '@kulkutie/api-types';
import { type Fault, helsinkiClock, helsinkiOffset } from '@kulkutie/basics';
import type { TrackChange } from '@kulkutie/kinds';

const STATUSES = {
  sent: 'sent to',
  skipped: 'NOT sent to',
  pending: 'not yet recorded as sent to',
  imported: 'imported, with no record of sending to',
} as const;

/** `2020-07-15 06:53:10.000 +03:00`. The offset tells apart the two readings of the repeated autumn hour. */
export function helsinkiTime(time: string): string {
  const at = Date.parse(time);
  const offset = new Date(helsinkiOffset(at)).toISOString().slice(11, 16);
  return `${helsinkiClock(at).replace('T', ' ')} +${offset}`;
}

/** What the platform made of a message happened when it was recorded, which an outage can put long after the receipt. */
export function datedAt({ causedBy, time, recordedAt }: AuditEntry): string {
  return causedBy === undefined ? time : recordedAt;
}

export function announcementLine({ text: { fi, sv, en }, expired }: TrackChange): string {
  return `${expired ? 'Too late to announce' : 'Announcement'}: "${fi}" "${sv}" "${en}"`;
}

export function deliveryLine(delivery: Delivery): string {
  const { status, destination, rule, rulesVersion, reason, sentAt, recordedAt, withheld } = delivery;
  const by = rule === undefined ? '' : ` by rule "${rule}" of rules version ${rulesVersion}`;
  const latest = status === 'sent' && recordedAt && `, no later than ${helsinkiTime(recordedAt)}`;
  const when = sentAt ? `, at ${helsinkiTime(sentAt)}` : latest || '';
  const subscribers = (delivery.subscribers ?? []).map(({ name, acknowledgedAt }) =>
    acknowledgedAt
      ? `; acknowledged by ${name} no later than ${helsinkiTime(acknowledgedAt)}`
      : `; NOT acknowledged by ${name}`,
  );
  const how = `${reason ? ` (${reason})` : ''}${withheld ? ', without its free text' : ''}`;
  return `${STATUSES[status]} ${destination}${by}${how}${when}${subscribers.join('')}`;
}

export function faultLine({ code, message }: Fault): string {
  return `${code}: ${message}`;
}

/** Control characters, and those that turn the direction of text, as escapes: neither may steer a terminal. */
export function inert(text: string): string {
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, escape);
}

/** A received message, line by line. */
export function inertLines(text: string): string[] {
  return text
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => line.split('\t').map(inert).join('\t'));
}
