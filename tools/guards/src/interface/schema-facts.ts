export type Schema = boolean | { readonly [keyword: string]: unknown };

/** Whether users write what a schema describes, or only read it. */
export type Direction = 'in' | 'out';

const WORDING = ['$schema', '$id', '$comment', 'title', 'description', 'example', 'examples', 'deprecated'];
const NAMED_MEMBERS = { properties: '.', definitions: '#', $defs: '#', patternProperties: '~' };
const ALTERNATIVES = ['anyOf', 'oneOf', 'allOf'];
const NESTED = ['items', 'prefixItems', 'additionalProperties', 'if', 'then', 'else', 'not'];
const TOLD_APART = new Set([
  ...WORDING,
  ...Object.keys(NAMED_MEMBERS),
  ...ALTERNATIVES,
  ...NESTED,
  'enum',
  'required',
]);

const listOf = <T>(value: unknown): T[] => (value === undefined ? [] : [value].flat()) as T[];

/** Each field, its type and limits, and each value that it may take. Wording and order do not count. */
export function schemaFacts(path: string, schema: Schema, direction: Direction): string[] {
  if (typeof schema === 'boolean') return [`${path} is ${schema ? 'allowed' : 'forbidden'}`];
  const required = listOf<string>(schema.required).toSorted();
  const limits = Object.entries(schema).filter(([keyword]) => !TOLD_APART.has(keyword));
  // One more required field breaks those who write, so for them the whole list is one fact.
  if (direction === 'in' && required.length > 0) limits.push(['required', required]);
  if (direction === 'in' && schema.enum) limits.push(['enum', 'closed']);
  const shape = limits.map(([keyword, value]) => `${keyword}=${JSON.stringify(value)}`).sort();
  const walk = (at: string, member: Schema): string[] => schemaFacts(at, member, direction);
  return [
    `${path} is ${shape.join(' ') || 'there'}`,
    ...(direction === 'out' ? required.map((field) => `${path} always has ${field}`) : []),
    ...listOf(schema.enum).map((value) => `${path} may be ${JSON.stringify(value)}`),
    ...Object.entries(NAMED_MEMBERS).flatMap(([keyword, mark]) =>
      Object.entries((schema[keyword] ?? {}) as Record<string, Schema>).flatMap(([name, member]) =>
        walk(path + mark + name, member),
      ),
    ),
    ...[...ALTERNATIVES, ...NESTED].flatMap((keyword) =>
      listOf<Schema>(schema[keyword]).flatMap((member) => walk(`${path}/${keyword}`, member)),
    ),
  ];
}
