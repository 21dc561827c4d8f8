import type { Fault } from '@kulkutie/basics';

/** How messages are put together into a payload. */
export interface Joint {
  readonly open: string;
  readonly between: string;
  readonly close: string;
}

export const LINES: Joint = { open: '', between: '\n', close: '' };

/** A stretch of the input that ends at `end`: a message, good or bad, or the filler between two. */
export interface Frame {
  readonly end: number;
  readonly filler?: true;
  /** Known without parsing it. */
  readonly fault?: Fault;
  /** Absent when the frame is so broken that it must travel alone. */
  readonly joint?: Joint;
}

export type Parsed = { readonly value: unknown } | { readonly fault: Fault };

/** Reads one input from its start to its end. `units` is text as `Encoding#unitsOf` gives it. */
export interface Format {
  readonly name: string;
  /** The frame that starts at `start`. It is never empty. */
  frameAt(units: string, start: number): Frame;
  /** Where a frame that ran off the end of the previous units ends in these, if it does. */
  endOfOversized(units: string): number | undefined;
  /** How many of the previous units `endOfOversized` needs to see again. */
  readonly overlap: number;
  /** Whether the input so far leaves a list of messages open. */
  readonly unclosed: boolean;
  parse(text: string): Parsed;
}

// Joined files have byte order marks in the middle, and old tools end a file with NUL or Ctrl-Z.
// A doubly encoded file has a doubly encoded mark.
const BLANKS = /[\0- \ufeff]*(?:\xef\xbb\xbf[\0- ]*)?(?:\xc3\xaf\xc2\xbb\xc2\xbf[\0- ]*)?/y;

export function endOfBlanks(units: string, start: number): number {
  BLANKS.lastIndex = start;
  BLANKS.test(units);
  return BLANKS.lastIndex;
}

/** Where a global pattern next matches. */
export function find(pattern: RegExp, units: string, from: number): number | undefined {
  pattern.lastIndex = from;
  return pattern.exec(units)?.index;
}

export const LINE_END = /[\r\n]/g;
