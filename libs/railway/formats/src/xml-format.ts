import { endOfBlanks, find, type Format, type Frame, LINES, type Parsed } from './format';
import { DTD_REFUSED, parseRouteSetXml } from './xml-tree';

const OPAQUE = String.raw`<!--|<!\[CDATA\[|<\?|<!DOCTYPE`;
const MESSAGE_NAME = String.raw`(?:[^\s<>/:]+:)?RouteSetMessage(?=[\s/>])`;
const MESSAGE_START = new RegExp(`<${MESSAGE_NAME}`, 'gi');
const AT_MESSAGE_START = new RegExp(MESSAGE_START.source, 'iy');
const MESSAGE_TAG = new RegExp(`${OPAQUE}|</?${MESSAGE_NAME}[^<>]*>?`, 'gi');
const ANY_TAG = new RegExp(`${OPAQUE}|<[^<>]*>?`, 'gi');
const ROUTE_FIELD = /^<(?:[^\s<>/:]+:)?Route(?:Type|Start|End)[\s/>]/i;
const OPAQUE_ENDS: Readonly<Record<string, string>> = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>' };

/** `RouteSetMessage` elements: alone, one after another, or inside any envelope. */
export class XmlFormat implements Format {
  readonly name = 'xml';
  readonly overlap = 256;
  private envelopeDepth = 0;
  private refused = false;

  get unclosed(): boolean {
    return this.envelopeDepth > 0;
  }

  frameAt(units: string, start: number): Frame {
    const afterBlanks = endOfBlanks(units, start);
    if (afterBlanks > start) return { end: afterBlanks, filler: true };
    return startsMessage(units, start) ? this.messageFrame(units, start) : this.envelopeFrame(units, start);
  }

  endOfOversized(units: string): number | undefined {
    // The envelope's own tags may be among what is skipped.
    this.envelopeDepth = 0;
    return this.refused ? undefined : find(MESSAGE_START, units, 0);
  }

  parse(text: string): Parsed {
    return parseRouteSetXml(text);
  }

  private messageFrame(units: string, start: number): Frame {
    for (let tag = nextTag(MESSAGE_TAG, units, start); tag; tag = nextTag(MESSAGE_TAG, units, tag.end)) {
      if (tag.text.startsWith('<!')) return this.refuseDtd(units);
      const closes = tag.text.startsWith('</');
      if (!closes && tag.start > start) return { end: tag.start };
      if (closes || tag.text.endsWith('/>')) return { end: tag.end, joint: LINES };
    }
    this.envelopeDepth = 0;
    return { end: units.length };
  }

  /** What lies before the next message. It gets a verdict if it looks like a message that went wrong. */
  private envelopeFrame(units: string, start: number): Frame {
    let stray = false;
    for (let at = start; ;) {
      const tag = nextTag(ANY_TAG, units, at);
      stray ||= this.envelopeDepth === 0 && units.charAt(endOfBlanks(units, at)).replace('<', '') !== '';
      if (!tag || startsMessage(units, tag.start)) {
        const end = tag?.start ?? units.length;
        return stray ? { end } : { end, filler: true };
      }
      if (/^<!DOCTYPE/i.test(tag.text)) return this.refuseDtd(units);
      stray ||= ROUTE_FIELD.test(tag.text) || !tag.text.endsWith('>');
      if (tag.text.startsWith('</')) this.envelopeDepth = Math.max(0, this.envelopeDepth - 1);
      else if (/[^/]>$/.test(tag.text)) this.envelopeDepth++;
      at = tag.end;
    }
  }

  /** Nothing after a DTD is read, as it may change what the rest means. */
  private refuseDtd(units: string): Frame {
    this.refused = true;
    this.envelopeDepth = 0;
    return { end: units.length, fault: DTD_REFUSED };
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
