import { readdirSync, readFileSync } from 'node:fs';
import { packageFile } from '@kulkutie/settings';
import { schemaFiles } from './schema-files';

it('has the files in schemas/ that `npm run schemas` writes', () => {
  const names = readdirSync(packageFile('schemas')).filter((name) => name.endsWith('.json'));
  const read = (name) => JSON.parse(readFileSync(packageFile('schemas', name), 'utf8'));
  expect(Object.fromEntries(names.map((name) => [name, read(name)]))).toEqual(schemaFiles());
});
