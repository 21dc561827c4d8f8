import { readFileSync } from 'node:fs';
import type { Element, ElementRegister } from '../element/element';
import { checkNotification } from './checking/check-notification';
import type { Notification } from './notification';

export type Json = Record<string, unknown>;

export const example = (name: string): Json =>
  JSON.parse(readFileSync(new URL(`../../../../../examples/${name}.json`, import.meta.url), 'utf8')) as Json;

/** In Digitraffic's form. */
export const WORK = example('tampere-track-work');
/** In RUMA's form. */
export const RESTRICTION = example('restriction');

export const oid = (short: string): string => `1.2.246.586.1.${short}`;

export const register = (...elements: Element[]): ElementRegister =>
  new Map(elements.map((element) => [oid(element.id), { ...element, id: oid(element.id) }]));

/** A copy with the values at some paths replaced. */
export function changed(original: object, values: Json): Json {
  const copy = JSON.parse(JSON.stringify(original)) as Json;
  for (const [path, value] of Object.entries(values)) {
    const keys = path.match(/\w+/g)!;
    keys.slice(0, -1).reduce((parent, key) => parent[key] as Json, copy)[keys.at(-1)!] = value;
  }
  return copy;
}

export function check(
  raw: Json,
  elements: ElementRegister = new Map(),
): ReturnType<typeof checkNotification> {
  return checkNotification(
    'workParts' in raw || 'tyonosat' in raw ? 'trackwork' : 'restriction',
    raw,
    elements,
  );
}

export function normalised(raw: Json): Notification {
  const checked = check(raw);
  if (!checked.ok) throw new Error(checked.errors.map(({ message }) => message).join('\n'));
  return checked.value;
}
