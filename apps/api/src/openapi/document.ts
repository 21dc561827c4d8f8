import type { Type } from '@nestjs/common';
import {
  FAULT_SCHEMA,
  IDENTIFIER_RANGE_SCHEMA,
  LOCATION_SCHEMA,
  SECTION_SCHEMA,
  WORK_PART_SCHEMA,
} from '@kulkutie/kinds';
import { type ParameterName, PARAMETERS } from '../http/parameters';
import { pathParametersOf, type RouteSpec, specOf } from '../http/route';
import { VERSION } from '../platform/version';
import { forReaders } from './for-readers';
import { HISTORY_SCHEMAS } from './history-schemas';
import { PLATFORM_SCHEMAS } from './platform-schemas';
import { RAILWAY_SCHEMAS } from './railway-schemas';
import { ref, type Schema } from './schema-forms';

/** The parts of messages that are components of their own. */
const PARTS = {
  Section: SECTION_SCHEMA,
  WorkPart: WORK_PART_SCHEMA,
  Location: LOCATION_SCHEMA,
  IdentifierRange: IDENTIFIER_RANGE_SCHEMA,
  Fault: FAULT_SCHEMA,
};
const PART_NAMES = new Map(Object.entries(PARTS).map(([name, schema]) => [schema, name]));

export const SCHEMAS: Readonly<Record<string, Schema>> = Object.fromEntries(
  Object.entries({ ...PARTS, ...RAILWAY_SCHEMAS, ...PLATFORM_SCHEMAS, ...HISTORY_SCHEMAS }).map(
    ([name, schema]) => [name, forReaders(schema, PART_NAMES)],
  ),
);

export const INTRODUCTION =
  'Route sets, track work and traffic restrictions of Finnish rail traffic. A time with no zone is Helsinki time. ' +
  'A list that goes on has a `Link` header with the next page. Errors are `application/problem+json`. ' +
  'With access control on, send a token as `Authorization: Bearer`.';

/** Routes by their headings. */
export type Sections = readonly (readonly [heading: string, routes: readonly RouteSpec[]])[];

export function sectionsOf(controllers: Readonly<Record<string, readonly Type[]>>): Sections {
  const routesOf = ({ prototype }: Type): RouteSpec[] =>
    Object.getOwnPropertyNames(prototype).flatMap((name) => specOf(prototype[name]) ?? []);
  return Object.entries(controllers).map(([heading, types]) => [heading, types.flatMap(routesOf)]);
}

export function pathOf({ path }: RouteSpec): string {
  return path.replace(/:(\w+)/g, '{$1}');
}

export function mediaTypeOf({ mediaType = 'application/json' }: RouteSpec): string {
  return mediaType.replace(/;.*/, '');
}

export function openApiDocument(sections: Sections): object {
  const paths: Record<string, object> = {};
  for (const [tag, routes] of sections) {
    for (const route of routes)
      paths[pathOf(route)] = { ...paths[pathOf(route)], [route.method]: operationOf(route, tag) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Kulkutie', version: VERSION, description: INTRODUCTION },
    tags: sections.map(([name]) => ({ name })),
    paths,
    components: { schemas: SCHEMAS, securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  };
}

function operationOf(route: RouteSpec, tag: string): object {
  const { method, summary, needs, query = [], answer, alsoAnswers, problems } = route;
  const parameter = (name: ParameterName, place: 'path' | 'query'): object => {
    const { about, schema } = PARAMETERS[name];
    return { name, in: place, required: place === 'path', description: about, schema };
  };
  const responses = (statuses: Record<string, string>, mediaType: string, schema: Schema): object =>
    Object.fromEntries(
      Object.entries(statuses).map(([status, description]) => [
        status,
        { description, content: { [mediaType]: { schema } } },
      ]),
    );
  return {
    tags: [tag],
    ...(route.forPassengers && { 'x-passenger-route': true }),
    summary,
    security: needs === 'nothing' ? [] : [{ token: [needs] }, {}],
    parameters: [
      ...pathParametersOf(route).map((name) => parameter(name, 'path')),
      ...query.map((name) => parameter(name, 'query')),
    ],
    ...(method === 'post' && {
      requestBody: {
        required: true,
        description: 'One message, an array or JSON Lines; or XML or CSV, for the kinds that have them.',
        content: { 'application/json': {}, 'application/xml': {}, 'text/csv': {} },
      },
    }),
    responses: {
      ...responses({ 200: 'The answer.', ...alsoAnswers }, mediaTypeOf(route), answer),
      ...responses({ ...problems, default: 'What is wrong.' }, 'application/problem+json', ref('Problem')),
    },
  };
}
