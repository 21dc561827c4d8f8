import { printable } from '@kulkutie/basics';
import { type Frame, type Joint, LINES, type Parsed } from './frame';
import { infraApiFrameAt } from './infra-api-list';
import { MAX_DEPTH, TOO_DEEP, unreadable } from './limits';

const LIST: Joint = { open: '[', between: ',\n', close: ']' };
const LINE_THAT_OPENS = /\r?\n[{[]|\r[{[]/g;
const LINE_END = /[\r\n]/g;

export function parseJson(text: string): Parsed {
  try {
    const value: unknown = JSON.parse(text);
    return nestsDeeperThan(MAX_DEPTH, value) ? { fault: TOO_DEEP } : { value };
  } catch (error) {
    const cause = (error as Error).message.replace(
      /(?: in JSON)? at position (\d+).*/,
      (_, offset: string) => {
        const lines = text.slice(0, Number(offset)).split(/\r\n?|\n/);
        return ` at its line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
      },
    );
    return {
      fault: unreadable(
        'MALFORMED',
        `the message is not valid JSON: ${printable(cause.replace(/\s+/g, ' '))}`,
      ),
    };
  }
}

function nestsDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((member) => nestsDeeperThan(levels - 1, member));
}

/** Finds where a message of a list or of JSON Lines ends, so that it has its own bytes and its own verdict. */
export function jsonFrameAt(units: string, start: number, depth: number): Frame {
  const plain = (): Frame => plainFrameAt(units, start, depth > 0);
  return infraApiFrameAt(units, start, depth, plain) ?? plain();
}

function plainFrameAt(units: string, start: number, inList: boolean): Frame {
  const first = units[start];
  if (first === ',') return { end: start + 1, filler: true };
  if (first === (inList ? ']' : '[')) return { end: start + 1, filler: true, depth: inList ? 0 : 1 };
  const end = inList || first === '{' ? endOfValue(units, start, inList) : undefined;
  if (end !== undefined) return { end, joint: inList ? LIST : LINES };
  // A message that is cut off says so itself.
  if (inList) return { end: units.length, depth: 0 };
  // A line that is cut short ends where the next begins. Text that is not JSON at all gets one verdict.
  const next = first === '{' || start === 0 ? LINE_THAT_OPENS : LINE_END;
  next.lastIndex = start;
  return { end: next.exec(units)?.index ?? units.length, joint: LINES };
}

/** Counts brackets. Outside a list it gives up at the first sign of trouble, as a line break is a safer guide. */
function endOfValue(units: string, start: number, inList: boolean): number | undefined {
  let [depth, inString, previous] = [0, false, ''];
  for (let at = start; at < units.length; at++) {
    const char = units.charAt(at);
    if (inString) {
      if (char < ' ' && char !== '\t' && !inList) return undefined;
      if (char === '\\' && units.charAt(at + 1) > ' ') at++;
      else inString = char !== '"' && char !== '\n';
      continue;
    }
    if (char === '"') inString = true;
    else if (depth === 0 && (char === ',' || char === ']')) return at;
    // An object cannot be a key, so the message in hand has lost its end.
    else if (char === '{' && previous === ',' && depth === 1 && units[start] === '{') return at;
    else if (char === '{' || char === '[') depth++;
    else if ((char === '}' || char === ']') && --depth <= 0) return at + 1;
    if (depth > MAX_DEPTH && !inList) return undefined;
    if (char > ' ') previous = char;
  }
  return undefined;
}
