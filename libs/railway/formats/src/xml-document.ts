import { isRecord, quote } from '@kulkutie/basics';
import type { Parsed } from './frame';
import { addChild, walkXml } from './xml-tree';

const SCHEMA_PREFIX = /xmlns:([^\s=]+)\s*=\s*["']http:\/\/www\.w3\.org\/2001\/XMLSchema-instance/g;
const NAME = /^[\p{L}_][\p{L}\p{N}_.-]*(?::[\p{L}_][\p{L}\p{N}_.-]*)?$/u;

/**
 * Any XML as if it had been JSON, from its root. An element is its text, or an object of its children, its attributes
 * as `@name` and its `#text`. A repeated one is a list. Names lose their prefixes.
 */
export function parseXmlDocument(text: string): Parsed {
  // Some SOAP stacks put `xsi:type` on every element, which would make an object of each text.
  const markup = ['xmlns', ...Array.from(text.matchAll(SCHEMA_PREFIX), ([, prefix]) => prefix)];
  const document: { children?: Record<string, unknown> } = {};
  const fault = walkXml(text, ({ name, text: content, attributes, children }, parent) => {
    let fields = children;
    for (const key in attributes) {
      if (!markup.includes(key.split(':')[0]))
        (fields ??= {})[`@${key.slice(key.indexOf(':') + 1)}`] = attributes[key];
    }
    const own = content.trim();
    if (fields && own) fields['#text'] = own;
    addChild(parent ?? document, name, fields ?? own);
  });
  return fault ?? { value: document.children };
}

/** The reverse, except that names keep their prefixes. Throws at what XML cannot hold. */
export function xmlDocument(value: unknown): string {
  const [root, ...others] = isRecord(value) ? Object.entries(value) : [];
  if (!root || others.length > 0 || Array.isArray(root[1]))
    throw new Error('XML needs an object with one field, which is its root element');
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element(...root)}\n`;
}

function element(name: string, value: unknown): string {
  if (Array.isArray(value)) return value.map((each) => element(name, each)).join('');
  if (value === null) return '';
  let [attributes, content] = ['', ''];
  for (const [key, part] of Object.entries(isRecord(value) ? value : { '#text': value })) {
    if (part === null) continue;
    if (key.startsWith('@')) attributes += ` ${checked(key.slice(1))}="${escaped(key, part)}"`;
    else content += key === '#text' ? escaped(name, part) : element(key, part);
  }
  return `<${checked(name)}${attributes}>${content}</${name}>`;
}

function checked(name: string): string {
  if (!NAME.test(name)) throw new Error(`${quote(name)} is no XML name`);
  return name;
}

function escaped(name: string, value: unknown): string {
  if (typeof value === 'object') throw new Error(`${name} is ${quote(value)}; it must be text`);
  return String(value)
    .replace(/[&<>"\t\n\r]/g, (char) => `&#${char.charCodeAt(0)};`)
    .replace(/[\p{Cc}\ufffe\uffff]/gu, '\ufffd');
}
