import { referentOf, type Schema } from '@kulkutie/basics';
import {
  definitionOf,
  DIGITRAFFIC_ROUTE_SET_SCHEMA,
  EVENT_SCHEMA,
  KINDS,
  REJECTION_SCHEMA,
  typeOfKind,
  VERDICTS_SCHEMA,
} from '@kulkutie/kinds';

const fileOf = (name: string): string => `${name.toLowerCase().replaceAll(' ', '-')}.schema.json`;

function sources(): [file: string, schema: Schema][] {
  const events = [
    ...KINDS.map((kind) => ({ ...definitionOf(kind), type: typeOfKind(kind) })),
    { title: 'Rejection', schema: REJECTION_SCHEMA, type: 'kulkutie.rejected.v1' },
  ];
  const allOf = events.map(({ type, title }) => ({
    if: { properties: { type: { const: type } } },
    then: { properties: { data: { $ref: fileOf(title) } } },
  }));
  return [
    ...events.map(({ title, schema }): [string, Schema] => [fileOf(title), { title, ...schema }]),
    [fileOf('event'), { ...EVENT_SCHEMA, allOf }],
    [fileOf('verdicts'), VERDICTS_SCHEMA],
    [fileOf('route-set-digitraffic'), DIGITRAFFIC_ROUTE_SET_SCHEMA],
    [fileOf('values'), { title: 'Values', description: 'The values that several messages share.' }],
    [
      fileOf('notification-parts'),
      { title: 'Parts of a notification', description: 'What track work and traffic restrictions share.' },
    ],
  ];
}

/** What each JSON file in schemas/ must hold, by its name. */
export function schemaFiles(): Record<string, Schema> {
  const definitions: Record<string, Record<string, Schema>> = {};
  // Each definition goes to its own file as the first reference to it is met.
  const publish = (file: string, schema: Schema): Schema =>
    JSON.parse(
      JSON.stringify(schema, (_, part: Schema | null) => {
        if (typeof part?.$ref !== 'string' || referentOf(part) === part) return part;
        const [home = '', name = ''] = part.$ref.split('#/definitions/');
        (definitions[home] ??= {})[name] ??= publish(home, referentOf(part));
        return home === file ? { $ref: part.$ref.slice(home.length) } : part;
      }),
    ) as Schema;
  const $schema = 'http://json-schema.org/draft-07/schema#';
  const $comment = 'Written by `npm run schemas`. Change its source, not this file.';
  const files = sources().map(([file, schema]) => [file, publish(file, schema)] as const);
  return Object.fromEntries(
    files.map(([file, schema]) => [file, { $schema, $comment, ...schema, definitions: definitions[file] }]),
  );
}
