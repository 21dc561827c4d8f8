/** A JSON Schema. */
export type Schema = Readonly<Record<string, unknown>>;

export const TEXT: Schema = { type: 'string' };
export const TIME: Schema = { type: 'string', format: 'date-time' };
export const DATE: Schema = { type: 'string', format: 'date' };
export const WHOLE: Schema = { type: 'integer' };
export const NUMBER: Schema = { type: 'number' };
export const FLAG: Schema = { type: 'boolean' };
export const TEXT_OR_NULL: Schema = { type: ['string', 'null'] };
export const ANYTHING: Schema = {};

export function ref(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

export function listOf(items: string | Schema): Schema {
  return { type: 'array', items: typeof items === 'string' ? ref(items) : items };
}

export function oneOf(...choices: readonly string[]): Schema {
  return { type: 'string', enum: choices };
}

/** A name that ends in `?` is optional. Later releases may add fields, so others are allowed. */
export function object(fields: Readonly<Record<string, Schema>>): Schema {
  return {
    type: 'object',
    properties: Object.fromEntries(
      Object.entries(fields).map(([name, schema]) => [name.replace('?', ''), schema]),
    ),
    required: Object.keys(fields).filter((name) => !name.endsWith('?')),
  };
}
