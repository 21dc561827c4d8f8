import { type FieldType, MOMENT_FORMS, parseMoment, quote } from '@kulkutie/basics';
import { UserError } from '@kulkutie/errors';

export function refuse(what: string, text: string, expected: string): never {
  throw new UserError(`${what} is ${quote(text)}; it must be ${expected}`);
}

export const valueOf = <T>(what: string, text: string, type: FieldType<T>): T =>
  type.read(text) ?? refuse(what, text, type.expected);

/** The time that a flag gives, if it is given. A date alone means its start or its end. */
export function momentOf(flag: string, text: string | undefined, edge: 'start' | 'end'): number | undefined {
  return text === undefined ? undefined : (parseMoment(text, edge) ?? refuse(flag, text, MOMENT_FORMS));
}

/** For what cannot be undone, as a slip in the year would take in everything. */
export function pastMomentOf(flag: string, text: string): number {
  const moment = momentOf(flag, text, 'start') ?? NaN;
  return moment <= Date.now() ? moment : refuse(flag, text, 'in the past');
}
