import { ref } from '@kulkutie/api-types';
import { referentOf, type Schema } from '@kulkutie/basics';

/**
 * A schema as OpenAPI shows an answer: its fields and their types, without the limits that only a sender needs.
 * A part that is among `components` becomes a reference to it.
 */
export function forReaders(schema: Schema, components: ReadonlyMap<Schema, string>): Schema {
  const part = (member: Schema): Schema => {
    const name = components.get(member);
    return name === undefined ? forReaders(member, components) : ref(name);
  };
  const own = referentOf(schema);
  const { type, format, description, required, properties, items, additionalProperties, anyOf, $ref } = own;
  if ($ref ?? own.allOf) return own;
  if (type === undefined && Array.isArray(anyOf)) {
    return { type: anyOf.map((choice: Schema) => referentOf(choice).type) };
  }
  // Coordinates nest to any depth, which client generators cannot express.
  if (Array.isArray(type) && type.includes('array')) return {};
  const choices = own.const === undefined ? own.enum : [own.const];
  const fields = Object.entries((properties ?? {}) as Record<string, Schema>);
  return {
    description,
    type: type ?? (choices && 'string'),
    // To a reader, an event's ID is only text.
    format: format === 'uuid' ? undefined : format,
    enum: choices,
    items: items && part(items as Schema),
    properties: properties && Object.fromEntries(fields.map(([name, field]) => [name, part(field)])),
    required: properties && (required ?? []),
    additionalProperties,
  };
}
