import { SaxesParser } from 'saxes';
import { attributesOf, printable } from '@kulkutie/basics';
import type { Parsed } from './frame';
import { MAX_DEPTH, TOO_DEEP, unreadable } from './limits';

const NO_MESSAGE_ELEMENT = unreadable('MALFORMED', 'the XML has no RouteSetMessage element');

const MESSAGE_NAME = /^RouteSetMessage$/i;
const REPEATED = 'IntermediateRouteSection';
// So that __proto__ is a name like any other. V8 makes an object with no prototype at all a slow one.
const NOTHING_INHERITED = Object.create(null) as object;

class TooDeep extends Error {}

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
  const open: OpenElement[] = [];
  let message: unknown;
  const parser = new SaxesParser();
  const addText = (more: string): void => {
    const element = open.at(-1);
    if (element && !element.children) element.text += more;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes }) => {
    if (open.push({ name: localName(name), text: '', attributes }) > MAX_DEPTH) throw new TooDeep();
  });
  parser.on('closetag', () => {
    const element = open.pop();
    const parent = open.at(-1);
    if (element && MESSAGE_NAME.test(element.name)) message = withAttributes(element, element.children ?? {});
    else if (element && parent) addChild(parent, element);
  });
  try {
    parser.write(text).close();
  } catch (error) {
    if (error instanceof TooDeep) return { fault: TOO_DEEP };
    const cause = printable((error as Error).message).replace(/^(\d+):(\d+):/, 'line $1, column $2:');
    return { fault: unreadable('MALFORMED', `the message is not well-formed XML: ${cause}`) };
  }
  return message === undefined ? { fault: NO_MESSAGE_ELEMENT } : { value: message };
}

/** The one element that repeats gets one spelling, so that its order is kept whatever its letter case. */
function localName(name: string): string {
  const local = name.slice(name.indexOf(':') + 1);
  const repeats = local.length === REPEATED.length && local.toLowerCase() === REPEATED.toLowerCase();
  return repeats ? REPEATED : local;
}

function withAttributes({ attributes }: OpenElement, content: string | object): unknown {
  if (Object.keys(attributes).length === 0 || attributesOf({ $: attributes }).length === 0) return content;
  const inside = typeof content === 'string' ? content.trim() && { _: content } : content;
  return { $: attributes, ...inside };
}

function addChild(parent: OpenElement, element: OpenElement): void {
  const { name, text, children } = element;
  const siblings = (parent.children ??= Object.create(NOTHING_INHERITED) as Record<string, unknown>);
  const [earlier, value] = [siblings[name], withAttributes(element, children ?? text)];
  if (Array.isArray(earlier)) earlier.push(value);
  else siblings[name] = earlier === undefined ? value : [earlier, value];
}
