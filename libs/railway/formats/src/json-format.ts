import { printable } from '@kulkutie/basics';
import {
  endOfBlanks,
  find,
  type Format,
  type Frame,
  type Joint,
  LINE_END,
  LINES,
  type Parsed,
} from './format';
import { MAX_DEPTH, TOO_DEEP, unreadable } from './limits';

const LIST: Joint = { open: '[', between: ',\n', close: ']' };
const LINE_THAT_OPENS = /(?<!\r)\r?\n[{[]|\r[{[]/g;
const [QUOTE, BACKSLASH, COMMA, COLON, SPACE, LF, CR] = [0x22, 0x5c, 0x2c, 0x3a, 0x20, 0x0a, 0x0d];
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = [0x7b, 0x7d, 0x5b, 0x5d];

/** How far the scan of one value has come. */
class Scan {
  depth = 0;
  inString = false;
  escaped = false;
  /** The last character that was not blank. */
  previous = 0;
  outermost = 0;
  tooDeep = false;
  broken = false;
}

/** One value, a list, or JSON Lines. It finds where each message ends, and leaves the rest to `JSON.parse`. */
export class JsonFormat implements Format {
  readonly name = 'json';
  unclosed = false;
  private started = false;
  private inList = false;
  private scan = new Scan();

  get overlap(): number {
    return this.inList ? 0 : 2;
  }

  frameAt(units: string, start: number): Frame {
    const afterBlanks = endOfBlanks(units, start);
    if (afterBlanks > start) return { end: afterBlanks, filler: true };

    const first = units.charCodeAt(start);
    if (first === COMMA) return { end: start + 1, filler: true };
    if (first === (this.inList ? CLOSE_BRACKET : OPEN_BRACKET)) {
      this.unclosed = this.inList = !this.inList;
      this.started = true;
      return { end: start + 1, filler: true };
    }
    this.scan = new Scan();
    if (this.inList) return this.listedFrame(units, start);
    if (first === OPEN_BRACE) return this.objectFrame(units, start);
    // Text that is not JSON at all gets one verdict, not one for each line.
    return {
      end: find(this.started ? LINE_END : LINE_THAT_OPENS, units, start) ?? units.length,
      joint: LINES,
    };
  }

  endOfOversized(units: string): number | undefined {
    if (!this.inList) return find(LINE_THAT_OPENS, units, 0);
    const end = this.endOfValue(units, 0);
    this.unclosed = end !== undefined;
    return end;
  }

  parse(text: string): Parsed {
    try {
      return { value: JSON.parse(text) };
    } catch (error) {
      const cause = causeOf(error as Error, text);
      return { fault: unreadable('MALFORMED', `the message is not valid JSON: ${cause}`) };
    }
  }

  private listedFrame(units: string, start: number): Frame {
    const end = this.endOfValue(units, start);
    const { broken, tooDeep } = this.scan;
    // A message that is cut off says so itself.
    this.unclosed = end !== undefined;
    return {
      end: end ?? units.length,
      fault: tooDeep ? TOO_DEEP : undefined,
      joint: broken || end === undefined ? undefined : LIST,
    };
  }

  private objectFrame(units: string, start: number): Frame {
    this.started = true;
    const end = this.endOfValue(units, start);
    if (end !== undefined && !this.scan.broken && !this.scan.tooDeep) return { end, joint: LINES };
    // A line that is cut short seems to go on in the next ones, which may be good messages.
    const next = find(LINE_THAT_OPENS, units, start) ?? units.length;
    const tooDeep = this.scan.tooDeep && end !== undefined && end <= next;
    return { end: next, fault: tooDeep ? TOO_DEEP : undefined, joint: LINES };
  }

  /** Outside a list it stops at the first sign of trouble, as a line break is a safer guide there. */
  private endOfValue(units: string, from: number): number | undefined {
    const { scan, inList } = this;
    for (let at = from; at < units.length; at++) {
      const char = units.charCodeAt(at);
      if (scan.inString) {
        if (char === LF || char === CR) {
          scan.inString = scan.escaped = false;
          scan.broken = true;
          if (!inList) return at;
        } else if (scan.escaped) scan.escaped = false;
        else if (char === BACKSLASH) scan.escaped = true;
        else if (char === QUOTE) scan.inString = false;
        continue;
      }
      if (char <= SPACE) continue;
      if (scan.depth === 0 && scan.previous !== 0 && (char === COMMA || char === CLOSE_BRACKET)) return at;
      if (char === QUOTE) scan.inString = true;
      else if (char === OPEN_BRACE || char === OPEN_BRACKET) {
        if (char === OPEN_BRACE && scan.previous !== 0 && this.startsNextMessage(units.charCodeAt(at - 1))) {
          scan.broken = true;
          return at;
        }
        scan.outermost ||= char;
        if (++scan.depth > MAX_DEPTH) {
          scan.tooDeep = true;
          if (!inList) return at;
        }
      } else if ((char === CLOSE_BRACE || char === CLOSE_BRACKET) && --scan.depth <= 0) return at + 1;
      scan.previous = char;
    }
    return undefined;
  }

  /** Whether a brace here cannot belong to the value in hand, which has thus lost its end. */
  private startsNextMessage(before: number): boolean {
    const { previous, depth, outermost } = this.scan;
    if (previous === COMMA) return depth === 1 && outermost === OPEN_BRACE;
    return (before === LF || before === CR) && previous !== COLON && previous !== OPEN_BRACKET;
  }
}

/** V8's complaint on one line, with a line and a column in place of its offset. */
function causeOf(error: Error, text: string): string {
  const cause = error.message.replace(/(?: in JSON)? at position (\d+).*/, (_, offset: string) => {
    const lines = text.slice(0, Number(offset)).split(/\r\n?|\n/);
    return ` at its line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
  });
  return printable(cause.replace(/\s+/g, ' '));
}
