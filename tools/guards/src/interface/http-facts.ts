import { startPlatform } from '@kulkutie/testing';
import { type Direction, type Schema, schemaFacts } from './schema-facts';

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

export function openApiFacts({ paths, components }: OpenApi): string[] {
  return [
    ...Object.entries(paths).flatMap(([path, operations]) =>
      Object.entries(operations).flatMap(([method, operation]) =>
        operationFacts(`http ${method.toUpperCase()} ${path}`, operation),
      ),
    ),
    ...Object.entries(components?.schemas ?? {}).flatMap(([name, schema]) =>
      schemaFacts(`http type ${name}`, schema, 'out'),
    ),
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
    return [
      ...openApiFacts(JSON.parse(await get('/docs/openapi.json')) as OpenApi),
      ...[...metrics].map(([, name, type]) => `metric ${name} is a ${type}`),
    ];
  } finally {
    await platform.stop();
  }
}
