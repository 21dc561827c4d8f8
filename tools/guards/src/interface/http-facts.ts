import { startPlatform } from '@kulkutie/testing';
import { type Direction, type Schema, schemaFacts } from './schema-facts';
import { readSnapshot, SNAPSHOT } from './snapshot';

interface Body {
  readonly content?: Record<string, { readonly schema?: Schema }>;
}

interface Operation {
  readonly parameters?: readonly { in: string; name: string; required?: boolean; schema?: Schema }[];
  readonly requestBody?: Body;
  readonly responses?: Record<string, Body>;
}

export interface OpenApi {
  readonly paths: Record<string, Record<string, Operation>>;
  readonly components?: { readonly schemas?: Record<string, Schema> };
}

function bodyFacts(name: string, body: Body | undefined, direction: Direction): string[] {
  return Object.entries(body?.content ?? {}).flatMap(([type, { schema = true }]) =>
    schemaFacts(`${name} ${type} `, schema, direction).map((fact) => fact.replace('  ', ' ')),
  );
}

function operationFacts(
  route: string,
  { parameters = [], requestBody, responses = {} }: Operation,
): string[] {
  const needed = parameters.filter(({ required }) => required).map(({ name }) => name);
  return [
    `${route} needs ${needed.sort().join(', ') || 'nothing'}`,
    ...parameters.flatMap(({ in: place, name, schema = true }) =>
      schemaFacts(`${route} ${place} ${name}`, schema, 'in'),
    ),
    ...bodyFacts(`${route} takes`, requestBody, 'in'),
    ...Object.entries(responses).flatMap(([status, body]) => [
      `${route} answers ${status}`,
      ...bodyFacts(`${route} answers ${status}`, body, 'out'),
    ]),
  ];
}

/** Giving a part of an answer a name breaks nobody. So a type that is not `named` counts as written where it is used. */
export function openApiFacts(document: OpenApi, named: readonly string[] = []): string[] {
  const spelledOut = (_: string, value?: { $ref?: string; allOf?: object[] }): unknown => {
    if (value?.allOf?.length === 1) return spelledOut('', value.allOf[0]);
    const name = value?.$ref?.replace(/.*\//, '');
    return name === undefined || named.includes(name) ? value : document.components?.schemas?.[name];
  };
  const { paths, components } = JSON.parse(JSON.stringify(document, spelledOut)) as OpenApi;
  return [
    ...Object.entries(paths).flatMap(([path, operations]) =>
      Object.entries(operations).flatMap(([method, operation]) =>
        operationFacts(`http ${method.toUpperCase()} ${path}`, operation),
      ),
    ),
    ...named.flatMap((name) => schemaFacts(`http type ${name}`, components?.schemas?.[name] ?? false, 'out')),
  ];
}

/** The routes and fields of the OpenAPI document, and the metrics' names, as the running api serves them. */
export async function httpFacts(): Promise<string[]> {
  const platform = await startPlatform({ services: ['api'] });
  const get = async (path: string): Promise<string> => {
    const answer = await fetch(platform.httpUrl + path);
    if (!answer.ok) throw new Error(`${path} answered ${answer.status}`);
    return answer.text();
  };
  try {
    const metrics = (await get('/metrics')).matchAll(/^# TYPE (kulkutie_\w+) (\w+)/gm);
    const named = readSnapshot(SNAPSHOT).flatMap((fact) => /^http type (\w+) is/.exec(fact)?.[1] ?? []);
    return [
      ...openApiFacts(JSON.parse(await get('/docs/openapi.json')) as OpenApi, named),
      ...[...metrics].map(([, name, type]) => `metric ${name} is a ${type}`),
    ];
  } finally {
    await platform.stop();
  }
}
