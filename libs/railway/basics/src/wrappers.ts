import { isBlank, isRecord, type Sent } from './values';

// SOAP tools and XML-to-JSON converters put packaging around names, values and lists. These take it off.

const MARKUP = /^(?:[@?#]|xmlns|xsi:|\$(?!values$)|__|_(?:attributes|declaration|comment)$)/;
const TEXT_KEYS = ['#text', '#cdata-section', '_', '_text', '_cdata', '__text', '$', '$t'];

/** An attribute, a declaration or a type's name, which says nothing of the message. */
export function isMarkup(key: string): boolean {
  return MARKUP.test(key);
}

const ATTRIBUTE_GROUPS = ['$', '_attributes', '@attributes', '@'];
const OF_XML_ITSELF = /xmlns|^(?:.*[:}]|@_?)?(?:nil|type|\w*schemaLocation|encodingStyle|space|lang)$/is;

/** An element's attributes, but for those that only describe the XML. */
export function attributesOf(record: Sent): [string, unknown][] {
  const attributes: [string, unknown][] = [];
  for (const key in record) {
    const value = record[key];
    if (ATTRIBUTE_GROUPS.includes(key) && isRecord(value))
      for (const entry of Object.entries(value)) attributes.push(entry);
    else if (key.startsWith('@')) attributes.push([key, value]);
  }
  return attributes.filter(([key]) => !OF_XML_ITSELF.test(key));
}

/** `ns2:RouteEnd`, `{urn:x}RouteEnd` and `@RouteEnd` are all `routeend`. */
export function bareName(key: string): string {
  return key.replace(/^(?:.*[:}]|@_?)/s, '').toLowerCase();
}

export function hasAnyField(record: Sent, bareNames: ReadonlySet<string>): boolean {
  for (const key in record) if (bareNames.has(bareName(key))) return true;
  return false;
}

export function contentsOf(record: Sent): [string, unknown][] {
  return Object.entries(record).filter(([key]) => !isMarkup(key));
}

/** `["5"]` and `{"#text": "5"}` are `"5"`, and an element with nothing but attributes is absent. */
export function unwrapValue(value: unknown): unknown {
  if (Array.isArray(value)) {
    const [only]: unknown[] = value;
    return value.length === 1 && only !== null && !Array.isArray(only) ? unwrapValue(only) : value;
  }
  if (!isRecord(value)) return value;
  const keys = Object.keys(value);
  if (keys.length === 0 || keys.some((key) => !isMarkup(key) && !TEXT_KEYS.includes(key))) return value;
  return TEXT_KEYS.map((key) => value[key]).find((text) => text !== undefined && !isRecord(text));
}

/**
 * The items of a list that may be one item alone, or be in wrappers, as in `{"Rows": {"Row": […]}}`.
 * What is neither an item nor a wrapper is kept, so that the check of the items refuses it.
 */
export function unwrapList(value: unknown, isItem: (record: Sent) => boolean): unknown[] {
  if (Array.isArray(value)) {
    return value.flatMap((each: unknown) => (isRecord(each) ? unwrapList(each, isItem) : [each]));
  }
  if (!isRecord(value) || isItem(value)) return [value];
  const [only, ...others] = contentsOf(value);
  if (!only || others.length > 0) return [value];
  const [, inner] = only;
  if (isBlank(inner)) return [];
  return typeof inner === 'object' ? unwrapList(inner, isItem) : [value];
}
