import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import {
  changeAccess,
  currentAuthor,
  newKeyPair,
  readAccessFile,
  readNotes,
  rightsOf,
  unrecordedChanges,
} from './index';

it('names who made each change, blames nobody for an edit by hand, and tells each once with no secret', () => {
  const folder = tempFolder();
  const file = join(folder, 'access.json');
  const empty = {
    version: 1,
    platformKey: newKeyPair().publicKey,
    adapters: [],
    subscribers: [],
    tokens: [],
  };
  const token = { name: 'desk', sha256: 'ab'.repeat(32), roles: ['reader'] };
  const lacking = (logged) => unrecordedChanges(logged, readNotes(file), rightsOf(readAccessFile(file)));
  changeAccess(file, () => ({ access: { ...empty, tokens: [token] } }));
  writeFileSync(file, JSON.stringify({ ...empty, tokens: [{ ...token, roles: ['operator'] }] }));
  changeAccess(file, () => ({ access: empty }));

  const changes = lacking([]);
  expect(changes.map(({ by, entries }) => [by, entries['token desk']?.roles])).toEqual([
    [currentAuthor(), ['reader']],
    [undefined, ['operator']],
    [currentAuthor(), undefined],
  ]);
  expect(JSON.stringify(changes)).not.toContain(token.sha256);
  expect([lacking(changes.slice(0, 1)), lacking(changes)]).toEqual([changes.slice(1), []]);
  removeFolder(folder);
});
