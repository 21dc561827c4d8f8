import type { Fault } from '@kulkutie/basics';

/** How messages are put together into a payload. */
export interface Joint {
  readonly open: string;
  readonly between: string;
  readonly close: string;
}

export const LINES: Joint = { open: '', between: '\n', close: '' };

export type Parsed = { readonly value: unknown } | { readonly fault: Fault };

/** A stretch of the input that ends at `end`: a message, good or bad, or the filler between two. */
export interface Frame {
  readonly end: number;
  readonly filler?: true;
  /** How many lists or envelopes are open after it, if it changes that. */
  readonly depth?: number;
  /** Absent when the frame is so broken that it must travel alone. */
  readonly joint?: Joint;
  /** If finding its end has already told this. */
  readonly parsed?: Parsed;
}

// Joined files have byte order marks in the middle, and old tools end a file with NUL or Ctrl-Z.
const BLANKS = /[\0- ]*(?:\xef\xbb\xbf[\0- ]*)?/y;

/** `units` has a character for each byte. In UTF-8 and Latin-1 alike, punctuation reads true in it. */
export function endOfBlanks(units: string, start: number): number {
  BLANKS.lastIndex = start;
  BLANKS.test(units);
  return BLANKS.lastIndex;
}
