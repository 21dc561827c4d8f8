import { SaxesParser } from 'saxes';
import { attributesOf, printable } from '@kulkutie/basics';
import type { Parsed } from './frame';
import { DTD_REFUSED, MAX_DEPTH, TOO_DEEP, unreadable } from './limits';

const NO_MESSAGE_ELEMENT = unreadable('MALFORMED', 'the XML has no RouteSetMessage element');

const MESSAGE_NAME = /^RouteSetMessage$/i;
const REPEATED = 'IntermediateRouteSection';
// So that __proto__ is a name like any other. V8 makes an object with no prototype at all a slow one.
const NOTHING_INHERITED = Object.create(null) as object;

class Refused extends Error {
  constructor(readonly parsed: Parsed) {
    super();
  }
}

interface OpenElement {
  readonly name: string;
  text: string;
  readonly attributes: Readonly<Record<string, string>>;
  children?: Record<string, unknown>;
}

/**
 * The `RouteSetMessage` of a document as if it had been JSON: an element is its text or an object of its
 * children, and a repeated one is a list. Names lose their prefixes. Attributes are under `$`, as in xml2js.
 */
export function parseRouteSetXml(text: string): Parsed {
  let message: unknown;
  const fault = walkXml(text, (element, parent) => {
    const { name, children } = element;
    if (MESSAGE_NAME.test(name)) message = withAttributes(element, children ?? {});
    else if (parent) addChild(parent, oneSpelling(name), withAttributes(element, children ?? element.text));
  });
  return fault ?? (message === undefined ? { fault: NO_MESSAGE_ELEMENT } : { value: message });
}

/** Tells of each element as it closes, by its name with no prefix. Gives the fault, if the XML has one. */
export function walkXml(
  text: string,
  onClose: (element: OpenElement, parent: OpenElement | undefined) => void,
): Parsed | undefined {
  const open: OpenElement[] = [];
  const parser = new SaxesParser();
  const addText = (more: string): void => {
    const element = open.at(-1);
    if (element) element.text += more;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('doctype', () => {
    throw new Refused(DTD_REFUSED);
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (open.push({ name: name.slice(name.indexOf(':') + 1), text: '', attributes }) > MAX_DEPTH)
      throw new Refused({ fault: TOO_DEEP });
  });
  parser.on('closetag', () => onClose(open.pop() as OpenElement, open.at(-1)));
  try {
    return void parser.write(text).close();
  } catch (error) {
    if (error instanceof Refused) return error.parsed;
    const cause = printable((error as Error).message).replace(/^(\d+):(\d+):/, 'line $1, column $2:');
    return { fault: unreadable('MALFORMED', `the message is not well-formed XML: ${cause}`) };
  }
}

/** The one element that repeats gets one spelling, so that its order is kept whatever its letter case. */
function oneSpelling(name: string): string {
  return name.length === REPEATED.length && name.toLowerCase() === REPEATED.toLowerCase() ? REPEATED : name;
}

function withAttributes({ attributes }: OpenElement, content: string | object): unknown {
  if (Object.keys(attributes).length === 0 || attributesOf({ $: attributes }).length === 0) return content;
  const inside = typeof content === 'string' ? content.trim() && { _: content } : content;
  return { $: attributes, ...inside };
}

export function addChild(parent: Pick<OpenElement, 'children'>, name: string, value: unknown): void {
  const siblings = (parent.children ??= Object.create(NOTHING_INHERITED) as Record<string, unknown>);
  const earlier = siblings[name];
  if (Array.isArray(earlier)) earlier.push(value);
  else siblings[name] = earlier === undefined ? value : [earlier, value];
}
