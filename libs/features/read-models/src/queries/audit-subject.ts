import { DAY_MS, helsinkiClock, HOUR_MS } from '@kulkutie/basics';
import { UserError } from '@kulkutie/errors';
import { notificationNumber } from '@kulkutie/kinds';
import type { Span, View } from '../view';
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

/** @throws UserError for a period that is backwards or too long. */
export function storyOf(view: View, subject: AuditSubject): { title: string; story: Story } {
  if ('train' in subject) {
    const { train, date } = subject;
    return { title: `Train ${train} on ${date}`, story: storyOfTrain(view, date, train) };
  }
  if ('notification' in subject) {
    const { notification: id } = subject;
    return { title: `Notification ${notificationNumber(id)}`, story: storyOfNotification(view, id) };
  }
  if ('changes' in subject)
    return { title: 'Changes of rules, access and settings', story: storyOfChanges(view) };
  if ('message' in subject) {
    return { title: `Message ${subject.message}`, story: storyOfMessage(view, subject.message) };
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
  const [start, end] = [from, to].map((at) => helsinkiClock(at).slice(0, 16).replace('T', ' '));
  return {
    title: `Station ${station} from ${start} to ${end}`,
    story: storyOfStation(view, station, { from, to }),
  };
}
