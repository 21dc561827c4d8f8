import { parseTree, type Node, type ParseError } from 'jsonc-parser';
import { SaxesParser } from 'saxes';

/** Offsets into a text; `end` is just past the last character. */
export interface Span {
  readonly start: number;
  end: number;
}

/** Where a JSON value or an XML element stands in its text. */
export interface Part extends Span {
  /** A JSON key or an XML local name. Empty for an array's item and for the document. */
  readonly name: string;
  /** The end of its key and bracket, or of its start tag. */
  readonly openingEnd: number;
  readonly isList: boolean;
  /** A JSON null or an empty text, which counts as no value. */
  readonly isBlank?: boolean;
  readonly children: Part[];
}

export interface Outline {
  readonly root?: Part;
  /** Where the text first stops being JSON or XML. */
  readonly brokenAt?: number;
}

// Twice what the platform accepts, and far below what would overflow the stack.
const MAX_DEPTH = 64;

export function outlineOf(text: string): Outline {
  const start = text.search(/\S/);
  if (text[start] === '<') return xmlOutline(text, start);
  return text[start] === '{' || text[start] === '[' ? jsonOutline(text, start) : {};
}

function jsonOutline(text: string, start: number): Outline {
  const errors: ParseError[] = [];
  try {
    const tree = parseTree(' '.repeat(start) + text.slice(start), errors, { disallowComments: true });
    return { root: tree && jsonPart(tree, '', tree.offset, 0), brokenAt: errors[0]?.offset };
  } catch (error) {
    // The parser recurses, so a text that was rejected for its nesting can exhaust the stack.
    if (error instanceof RangeError) return {};
    throw error;
  }
}

function jsonPart(node: Node, name: string, start: number, depth: number): Part {
  const end = node.offset + node.length;
  const children = (depth < MAX_DEPTH ? (node.children ?? []) : []).flatMap((child) => {
    if (child.type !== 'property') return [jsonPart(child, '', child.offset, depth + 1)];
    const [key, value] = child.children ?? [];
    return key && value ? [jsonPart(value, String(key.value), key.offset, depth + 1)] : [];
  });
  const openingEnd = node.children ? node.offset + 1 : end;
  const isList = node.type === 'array';
  const isBlank = node.type === 'null' || (node.type === 'string' && String(node.value).trim() === '');
  // Of a repeated key, the last is the one that is read.
  const read = isList ? children : [...new Map(children.map((child) => [child.name, child])).values()];
  return { name, start, end, openingEnd, isList, isBlank, children: read };
}

/** The parser takes all up to the next semicolon for an entity's name, and complains only there. The text's length if none. */
function bareAmpersandIn(text: string): number {
  const unparsedOrBare =
    /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:]]>|$)|<\?[^]*?(?:\?>|$)|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/g;
  for (const { 0: found, index } of text.matchAll(unparsedOrBare)) if (found === '&') return index;
  return text.length;
}

function xmlOutline(text: string, start: number): Outline {
  const root: Part = { name: '', start, end: text.length, openingEnd: start, isList: false, children: [] };
  const open = [root];
  const parser = new SaxesParser();
  const position = (): number => start + parser.position;
  parser.on('opentag', (tag) => {
    const part: Part = {
      name: tag.name.replace(/^.*:/, ''),
      start: text.lastIndexOf('<', position() - 1),
      end: text.length,
      openingEnd: position(),
      isList: false,
      children: [],
    };
    // An attribute is marked by its start tag.
    for (const name in tag.attributes)
      part.children.push({ ...part, name: `@${name}`, end: part.openingEnd, children: [] });
    if (open.length < MAX_DEPTH) open.at(-1)?.children.push(part);
    open.push(part);
  });
  parser.on('closetag', () => {
    const part = open.pop();
    if (part) part.end = position();
  });
  // With no error handler the parser throws at the first fault, instead of listing thousands.
  try {
    parser.write(text.slice(start));
  } catch {
    return { root, brokenAt: Math.min(position() - 1, bareAmpersandIn(text)) };
  }
  try {
    parser.close();
    return { root };
  } catch {
    return { root, brokenAt: bareAmpersandIn(text) };
  }
}
