import { DAY_MS, helsinkiClock, HOUR_MS } from '@kulkutie/basics';
import { UserError } from '@kulkutie/errors';
import { notificationNumber } from '@kulkutie/kinds';
import { archivedUntil } from '../archived';
import type { Span, View } from '../view';
import { requireStory, type Subject } from './archived-stories';
import {
  type Story,
  storyOfChanges,
  storyOfMessage,
  storyOfNotification,
  storyOfStation,
  storyOfTrain,
} from './stories';

/** A month with the autumn's extra hour in it still fits. */
const MAX_AUDIT_DAYS = 31;
const MAX_PERIOD_MS = MAX_AUDIT_DAYS * DAY_MS + HOUR_MS;

/** What an audit is about. */
export type AuditSubject =
  | { readonly train: string; readonly date: string }
  | ({ readonly station: string } & Span)
  | { readonly notification: string }
  | { readonly message: string }
  | { readonly changes: true };

/** @throws UserError for a period that is backwards or too long, and Archived. */
export function storyOf(
  view: View,
  subject: AuditSubject & { readonly everywhere?: boolean },
): { title: string; story: Story } {
  const whole = (title: string, story: Story, of: Subject): { title: string; story: Story } => {
    requireStory(view, of, story);
    return { title, story };
  };
  if ('train' in subject) {
    const { train, date } = subject;
    return whole(`Train ${train} on ${date}`, storyOfTrain(view, date, train), subject);
  }
  if ('notification' in subject) {
    const { notification: id } = subject;
    return whole(`Notification ${notificationNumber(id)}`, storyOfNotification(view, id), subject);
  }
  if ('changes' in subject)
    return { title: 'Changes of rules, access and settings', story: storyOfChanges(view) };
  if ('message' in subject) {
    const { message } = subject;
    const until = view.byId(message.toLowerCase()) ? undefined : archivedUntil(view);
    const limit = until === undefined ? '' : `, leaving out the archive, which goes to ${minuteOf(until)}`;
    return whole(`Message ${message}${limit}`, storyOfMessage(view, message), subject);
  }
  const now = view.isPast ? view.asOf : Date.now();
  const {
    station,
    to = subject.from === undefined ? now + 1 : subject.from + DAY_MS,
    from = to - DAY_MS,
  } = subject;
  if (to < from) throw new UserError('the period ends before it starts; check from and to');
  if (to - from > MAX_PERIOD_MS) {
    throw new UserError(`the period is longer than ${MAX_AUDIT_DAYS} days; ask for it in parts`);
  }
  const title = `Station ${station} from ${minuteOf(from)} to ${minuteOf(to)}`;
  return whole(title, storyOfStation(view, station, { from, to }), { station, from, to });
}

const minuteOf = (at: number): string => helsinkiClock(at).slice(0, 16).replace('T', ' ');
