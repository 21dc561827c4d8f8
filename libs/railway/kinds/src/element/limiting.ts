import type { ElementKind, ElementRegister } from './element';
import { kindOfElementId } from './element-id';

// prettier-ignore
const LIMITING_SIGNAL_TYPES: ReadonlySet<string> = new Set([
  'pa', 'pa2', 'pav', 'ps', 'ps2', 'ps2v', 'psv', 'ra', 'rp', 'su', 'rd',
  'y4', 'ye', 'ys', 'yse', 'ysj', 'ysje', 'ysjv', 'ysv', 'ysve', 'yv',
]);

/** An element's kind, with signals told apart where the register gives their type. */
export type Role = ElementKind | 'limiting-signal' | 'non-limiting-signal';

export const LIMITING_ROLES: readonly Role[] = [
  'limiting-signal',
  'switch',
  'buffer',
  'stop-board',
  'boundary',
];
export const NON_LIMITING_ROLES: readonly Role[] = ['level-crossing', 'balise', 'non-limiting-signal'];

/** As much as the class number and the register tell. */
export function roleOf(id: string, elements: ElementRegister): Role | undefined {
  const element = elements.get(id);
  const kind = kindOfElementId(id) ?? element?.kind;
  if (kind !== 'signal' || element?.signalType === undefined) return kind;
  return LIMITING_SIGNAL_TYPES.has(element.signalType) ? 'limiting-signal' : 'non-limiting-signal';
}
