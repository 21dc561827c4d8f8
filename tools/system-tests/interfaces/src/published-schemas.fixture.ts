import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { validateXML } from 'xmllint-wasm';
import { parse } from 'yaml';
import { packageFile } from '@kulkutie/settings';

const read = (name: string) => readFileSync(packageFile('schemas', name), 'utf8');

export const asyncApi = parse(read('asyncapi.yaml'));

/** The published schemas allow fields that are yet to come. Here they do not, so that none goes undocumented. */
const closed = (_: string, part) =>
  part?.type === 'object' && part.properties ? { ...part, additionalProperties: false } : part;

const ajv = addFormats(new Ajv({ strict: false, allErrors: true }));
for (const name of readdirSync(packageFile('schemas')).filter((name) => name.endsWith('.schema.json'))) {
  ajv.addSchema(JSON.parse(read(name), closed), name);
}

export function schemaFaults(schema: string | object, value: unknown): string[] {
  return ajv.validate(schema, value) ? [] : ajv.errors!.map((error) => JSON.stringify(error));
}

/** Follows a reference inside the AsyncAPI document. */
function resolved(part) {
  if (!part.$ref?.startsWith('#/')) return part;
  return part.$ref
    .slice(2)
    .split('/')
    .reduce((parent, key) => parent[key], asyncApi);
}

function matches({ address, parameters }, subject: string): boolean {
  const pattern = address
    .replaceAll('.', '\\.')
    .replace(/{(\w+)}/g, (_, name) => `(${resolved(parameters[name]).enum?.join('|') ?? '[^.]+'})`);
  return new RegExp(`^${pattern}$`).test(subject);
}

/** The channel that a subject belongs to, and the payload's faults unless it is one of the channel's messages. */
export function channelOf(subject: string, payload: unknown): { channel?: string; faults: string[] } {
  const channel = Object.keys(asyncApi.channels).find((name) => matches(asyncApi.channels[name], subject));
  if (!channel) return { faults: [`no channel has the subject ${subject}`] };
  const faults = Object.values(asyncApi.channels[channel].messages).map((message) =>
    schemaFaults(resolved(message).payload, payload),
  );
  return { channel, faults: faults.some((list) => list.length === 0) ? [] : faults.flat() };
}

/** Whether each document is valid by the XSD. */
export async function validByXsd(documents: string[]): Promise<boolean[]> {
  const { rawOutput } = await validateXML({
    xml: documents.map((contents, index) => ({ fileName: `m${index}.xml`, contents })),
    schema: read('route-set-message.xsd'),
  });
  const lines = new Set(rawOutput.split('\n'));
  return documents.map((_, index) => lines.has(`m${index}.xml validates`));
}
