import { endOfBlanks, type Frame, LINES } from './frame';
import { DTD_REFUSED } from './limits';

const OPAQUE = String.raw`<!--|<!\[CDATA\[|<\?|<!DOCTYPE`;
const MESSAGE_NAME = String.raw`(?:[^\s<>/:]+:)?RouteSetMessage(?=[\s/>])`;
const AT_MESSAGE_START = new RegExp(`<${MESSAGE_NAME}`, 'iy');
const MESSAGE_TAG = new RegExp(`${OPAQUE}|</?${MESSAGE_NAME}[^<>]*>?`, 'gi');
const ANY_TAG = new RegExp(`${OPAQUE}|<[^<>]*>?`, 'gi');
const ROUTE_FIELD = /^<(?:[^\s<>/:]+:)?Route(?:Type|Start|End)[\s/>]/i;
const OPAQUE_ENDS: Readonly<Record<string, string>> = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>' };

/** `RouteSetMessage` elements: alone, one after another, or inside any envelope. */
export function xmlFrameAt(units: string, start: number, depth: number): Frame {
  return startsMessage(units, start) ? messageFrame(units, start) : envelopeFrame(units, start, depth);
}

/** Nothing after a DTD is read, as it may change what the rest means. */
const refuseDtd = (units: string): Frame => ({ end: units.length, depth: 0, parsed: DTD_REFUSED });

function messageFrame(units: string, start: number): Frame {
  for (let tag = nextTag(MESSAGE_TAG, units, start); tag; tag = nextTag(MESSAGE_TAG, units, tag.end)) {
    if (tag.text.startsWith('<!')) return refuseDtd(units);
    const closes = tag.text.startsWith('</');
    if (!closes && tag.start > start) return { end: tag.start };
    if (closes || tag.text.endsWith('/>')) return { end: tag.end, joint: LINES };
  }
  return { end: units.length, depth: 0 };
}

/** What lies before the next message. It gets a verdict if it looks like a message that went wrong. */
function envelopeFrame(units: string, start: number, depth: number): Frame {
  let stray = false;
  for (let at = start; ;) {
    const tag = nextTag(ANY_TAG, units, at);
    stray ||= depth === 0 && units.charAt(endOfBlanks(units, at)).replace('<', '') !== '';
    if (!tag || startsMessage(units, tag.start)) {
      const end = tag?.start ?? units.length;
      return stray ? { end, depth } : { end, depth, filler: true };
    }
    if (/^<!DOCTYPE/i.test(tag.text)) return refuseDtd(units);
    stray ||= ROUTE_FIELD.test(tag.text) || !tag.text.endsWith('>');
    if (tag.text.startsWith('</')) depth = Math.max(0, depth - 1);
    else if (/[^/]>$/.test(tag.text)) depth++;
    at = tag.end;
  }
}

function startsMessage(units: string, at: number): boolean {
  AT_MESSAGE_START.lastIndex = at;
  return AT_MESSAGE_START.test(units);
}

interface Tag {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** Passes over comments, CDATA and processing instructions. One that never ends counts as a broken tag. */
function nextTag(pattern: RegExp, units: string, from: number): Tag | undefined {
  pattern.lastIndex = from;
  for (let match = pattern.exec(units); match; match = pattern.exec(units)) {
    const closer = OPAQUE_ENDS[match[0]];
    if (closer === undefined) return { text: match[0], start: match.index, end: pattern.lastIndex };
    const end = units.indexOf(closer, pattern.lastIndex);
    if (end < 0) return { text: '</', start: match.index, end: units.length };
    pattern.lastIndex = end + closer.length;
  }
  return undefined;
}
