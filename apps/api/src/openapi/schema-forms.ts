import { arrayOf, type Schema } from '@kulkutie/basics';

export { FLAG, objectOf as object, type Schema, TEXT, WHOLE } from '@kulkutie/basics';

export const TIME: Schema = { type: 'string', format: 'date-time' };
export const DATE: Schema = { type: 'string', format: 'date' };
export const NUMBER: Schema = { type: 'number' };
export const TEXT_OR_NULL: Schema = { type: ['string', 'null'] };
export const ANYTHING: Schema = {};

export function ref(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

export function listOf(items: string | Schema): Schema {
  return arrayOf(typeof items === 'string' ? ref(items) : items);
}

export function oneOf(...choices: readonly string[]): Schema {
  return { type: 'string', enum: choices };
}
