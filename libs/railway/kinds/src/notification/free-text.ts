import type { Difference, LoggedNotification } from './notification';

/** What people type, at any depth. `extra` holds the fields that we do not know, so it may be anything. */
const FREE_TEXT = new Set(['description', 'additionalInformation', 'limitationName', 'extra']);

function isFreeText({ field }: Difference): boolean {
  return field.split(/[.[]/).some((name) => FREE_TEXT.has(name));
}

/** A version may be made only to take out a phone number, so the old value stays only where it is a plain fact. */
export function withoutRemoved(difference: Difference): Difference {
  const { before, ...rest } = difference;
  const isPlain = difference.change === 'changed' && typeof before !== 'object' && !isFreeText(difference);
  return isPlain ? difference : rest;
}

export function withoutFreeText(notification: LoggedNotification): LoggedNotification {
  const { change } = notification;
  // Even the name of an unknown field is the sender's text.
  const differences = change.differences.map((one) =>
    isFreeText(one) ? { field: one.field.replace(/\bextra\b.*/s, 'extra'), change: one.change } : one,
  );
  return factsOnly({ ...notification, change: { ...change, differences } });
}

export function factsOnly<Value>(whole: Value): Value {
  return JSON.parse(JSON.stringify(whole, (key, value: unknown) => (FREE_TEXT.has(key) ? undefined : value)));
}
