const DEFINITION = Symbol('definition');

/** A JSON Schema. */
export interface Schema {
  readonly [keyword: string]: unknown;
  readonly [DEFINITION]?: Schema;
}

export const TEXT: Schema = { type: 'string' };
export const WHOLE: Schema = { type: 'integer' };
export const COUNT: Schema = { type: 'integer', minimum: 0 };
export const FLAG: Schema = { type: 'boolean' };

export const described = (description: string, schema: Schema): Schema => ({ description, ...schema });
export const arrayOf = (items: Schema, limits?: Schema): Schema => ({ type: 'array', items, ...limits });
export const orNull = (schema: Schema): Schema => ({ anyOf: [schema, { type: 'null' }] });

/**
 * A name that ends in `?` is optional. With `base`, the fields are added to that object's, or replace them.
 * Later releases may add fields, so others are allowed.
 */
export function objectOf(fields: Readonly<Record<string, Schema>>, base: Schema = {}): Schema {
  const properties = { ...(base.properties as Record<string, Schema> | undefined) };
  const required = new Set(base.required as string[] | undefined);
  for (const [key, schema] of Object.entries(fields)) {
    const name = key.replace('?', '');
    properties[name] = schema;
    if (name === key) required.add(name);
    else required.delete(name);
  }
  return { ...base, type: 'object', required: required.size > 0 ? [...required] : undefined, properties };
}

/** Refers to a schema that is published once, among the definitions of `<file>.schema.json`. */
export function defined(file: string, name: string, schema: Schema): Schema {
  return { $ref: `${file}.schema.json#/definitions/${name}`, [DEFINITION]: schema };
}

/** What a reference made by `defined` stands for. Any other schema stands for itself. */
export function referentOf(schema: Schema): Schema {
  return schema[DEFINITION] ?? schema;
}

/** A value that several messages share. */
export const sharedValue = (name: string, schema: Schema): Schema => defined('values', name, schema);

export const EVENT_ID = sharedValue('eventId', { type: 'string', format: 'uuid' });
