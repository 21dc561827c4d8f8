import { applyDecorators, type Type } from '@nestjs/common';
import { ApiProperty, type ApiPropertyOptions, getSchemaPath } from '@nestjs/swagger';

/** A class, a list of one, or a JSON Schema. */
export type Shape = Type | [Type] | { readonly [keyword: string]: unknown };

export const TEXT = { type: 'string' };
export const TEXTS = { type: 'array', items: TEXT };
export const TEXT_OR_NULL = { ...TEXT, nullable: true };
export const TEXT_BY_NAME = { type: 'object', additionalProperties: TEXT };
export const TIME = { ...TEXT, format: 'date-time' };
export const DATE = { ...TEXT, format: 'date' };
export const WHOLE = { type: 'integer' };
export const NUMBER = { type: 'number' };
export const FLAG = { type: 'boolean' };
export const ANYTHING = { allOf: [{}] };

export const oneOf = (...choices: readonly string[]): { type: string; enum: readonly string[] } => ({
  ...TEXT,
  enum: choices,
});

/** A component of the OpenAPI document by its name, such as a message, whose shape is that of its kind. */
export const ref = (name: string): { allOf: object[] } => ({ allOf: [{ $ref: getSchemaPath(name) }] });
export const refs = (name: string): { type: string; items: object } => ({
  type: 'array',
  items: { $ref: getSchemaPath(name) },
});

export const isClass = (shape: Shape): shape is Type | [Type] =>
  typeof shape === 'function' || Array.isArray(shape);

export function Field(shape: Shape, description?: string, required = true): PropertyDecorator {
  const options = isClass(shape) ? { type: shape } : shape;
  return applyDecorators(
    // Swagger needs this of a field with no `type`, and esbuild does not emit it.
    Reflect.metadata('design:type', Object),
    ApiProperty({ ...options, description, required } as ApiPropertyOptions),
  );
}

export const Optional = (shape: Shape, description?: string): PropertyDecorator =>
  Field(shape, description, false);
