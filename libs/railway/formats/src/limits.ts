import type { Fault } from '@kulkutie/basics';

export const MAX_DEPTH = 32;
export const MAX_ITEMS = 20_000;

/** A fault of a message as a whole. */
export function unreadable(code: string, message: string): Fault {
  return { code, field: '', message };
}

export const TOO_DEEP = unreadable('TOO_DEEP', `the message is nested more than ${MAX_DEPTH} deep`);
export const EMPTY = unreadable('EMPTY', 'the payload holds no message');
export const TOO_MANY_ITEMS = unreadable(
  'TOO_MANY_MESSAGES',
  `the payload holds more than ${MAX_ITEMS} messages; send them in several payloads`,
);
export const CUT_OFF = unreadable(
  'CUT_OFF',
  'the list of messages is never closed, so its end may be lost; the messages before this point were read',
);
export const DTD_REFUSED = {
  fault: unreadable('DTD_REFUSED', 'the XML has a DTD, which is refused; remove the DOCTYPE'),
};
