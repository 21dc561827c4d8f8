import { printable } from '@kulkutie/basics';
import { elementName } from '../../element/places';
import { LIMITING_ROLES, NON_LIMITING_ROLES, type Role, roleOf } from '../../element/limiting';
import type { Findings } from './findings';

/** What an element must be where it is named. */
export interface Use {
  readonly roles: readonly Role[];
  readonly expected: string;
}

export const RANGE_END: Use = {
  roles: LIMITING_ROLES,
  expected: 'a limiting element: a limiting signal, a switch, a buffer, a stop board or a boundary',
};
export const SPECIFIER: Use = {
  roles: NON_LIMITING_ROLES,
  expected: 'a non-limiting element: a level crossing, a balise or a non-limiting signal',
};
export const SWITCH: Use = { roles: ['switch'], expected: 'a switch' };
export const TRACK: Use = { roles: ['track'], expected: 'a track' };
export const OPERATING_POINT: Use = { roles: ['operating-point'], expected: 'an operating point' };
export const SECTION: Use = { roles: ['section'], expected: 'a section between operating points' };

/** Rejects what the class number or the register proves wrong, and warns of what neither tells. */
export function checkRole(id: string | undefined, use: Use, path: string, findings: Findings): void {
  if (id === undefined) return;
  const role = roleOf(id, findings.elements);
  if (role !== undefined && use.roles.includes(role)) return;

  const name = printable(elementName(id, findings.elements));
  if (role === undefined) {
    const complaint = `is ${name}, whose kind neither its class number nor the element register tells`;
    findings.warn('UNKNOWN_ELEMENT', path, `${complaint}; it should be ${use.expected}`);
  } else if (role === 'signal' && use.roles.some((each) => each.endsWith('-signal'))) {
    const complaint = `is the signal ${name}, whose type is not in the element register`;
    findings.warn('UNKNOWN_ELEMENT', path, `${complaint}; it should be ${use.expected}`);
  } else {
    const kind = role.replace(/-(?!limiting)/g, ' ');
    findings.reject('WRONG_ELEMENT', path, `is the ${kind} ${name}; it must be ${use.expected}`);
  }
}
