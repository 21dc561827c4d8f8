import { readdirSync, readFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';
import { parse as parseYaml } from 'yaml';
import { packageFile } from '@kulkutie/settings';
import { type Schema, schemaFacts } from './schema-facts';

const ONLY_READ_BY_USERS = /^(conflict|event|rejection|track-change|verdicts)\./;

/** Each declaration, under the names of those around it. A sender's XML breaks on one more mandatory element. */
export function xsdFacts(name: string, text: string): string[] {
  const facts: string[] = [];
  const open = [{ path: name, mandatory: [] as string[] }];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name: tag, attributes }) => {
    const kind = tag.replace(/.*:/, '');
    const parent = open.at(-1) as (typeof open)[number];
    const { name: declared, ...others } = attributes as Record<string, string>;
    const path = declared === undefined ? parent.path : `${parent.path}/${declared}`;
    const details = Object.entries(others).map(([key, value]) => ` ${key}=${JSON.stringify(value)}`);
    if (!['annotation', 'documentation'].includes(kind))
      facts.push(`${path} ${kind}${details.sort().join('')}`);
    if (kind === 'element' && others.minOccurs !== '0') parent.mandatory.push(declared ?? others.ref ?? '');
    open.push({ path, mandatory: [] });
  });
  parser.on('closetag', ({ name: tag }) => {
    const { path, mandatory } = open.pop() as (typeof open)[number];
    if (/(^|:)(sequence|all)$/.test(tag)) facts.push(`${path} needs ${mandatory.join(', ') || 'nothing'}`);
  });
  parser.write(text).close();
  return facts;
}

function asyncApiFacts(name: string, text: string): string[] {
  type Channel = { address: string; messages?: object };
  const { channels } = parseYaml(text) as { channels: Record<string, Channel> };
  return Object.values(channels).flatMap(({ address, messages = {} }) =>
    Object.keys(messages).map((message) => `${name} ${address} carries ${message}`),
  );
}

/** What the files in schemas/ say of the messages. */
export function messageFacts(): string[] {
  return readdirSync(packageFile('schemas')).flatMap((file) => {
    const read = (): string => readFileSync(packageFile('schemas', file), 'utf8');
    const name = `schema ${file}`;
    if (file.endsWith('.xsd')) return xsdFacts(name, read());
    if (file === 'asyncapi.yaml') return asyncApiFacts(name, read());
    if (!file.endsWith('.json')) return [];
    return schemaFacts(
      `${name}:`,
      JSON.parse(read()) as Schema,
      ONLY_READ_BY_USERS.test(file) ? 'out' : 'in',
    );
  });
}
