import type { FormatName } from '@kulkutie/formats';
import type { Kind } from './definitions';
import * as registry from './registry';

/** Messages, help texts and menus have listed these in this order. Other kinds follow by name. */
const FIRST = ['routeset', 'timetable', 'stations', 'trackwork', 'restriction', 'elements', 'trackchange'];
const rank = (kind: string): number => (FIRST.includes(kind) ? FIRST.indexOf(kind) : FIRST.length);

/**
 * The registry as plain data. The builds of the client and the console put its value in this module's place,
 * so that they know every kind and hold none of the checks. Derived kinds have no formats.
 */
export const CATALOG = Object.fromEntries(
  Object.entries(registry)
    .sort(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b))
    .map(([kind, one]) => [
      kind,
      {
        title: one.title,
        formats: 'formats' in one ? one.formats : [],
        ownFields: [...(('decoding' in one && one.decoding?.ownFields) || [])],
      },
    ]),
) as Record<
  Kind,
  { readonly title: string; readonly formats: readonly FormatName[]; readonly ownFields: string[] }
>;
