import { closeSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, messageOf, UserError } from '@kulkutie/errors';
import { readTextFile, replaceFile } from '@kulkutie/settings';
import type { Access } from './access';
import { readAccessFile } from './access-file';
import { noteChange } from './access-history';
import { currentAuthor } from './author';
import { natsAccounts } from './nats-accounts';
import { checkAccess } from './parse-access';

export function accountsFileOf(accessFile: string): string {
  return join(dirname(accessFile), 'nats-accounts.conf');
}

/** Where the secret key of `platform`, `adapter-NAME` or `subscriber-NAME` is written. */
export function keyFileOf(accessFile: string, holder: string): string {
  return join(dirname(accessFile), `${holder}.nk`);
}

export interface AccessChange {
  readonly access: Access;
  readonly key?: { readonly file: string; readonly seed: string };
}

function readIfSound(file: string): Access | undefined {
  try {
    return readAccessFile(file);
  } catch {
    return undefined;
  }
}

function lock(file: string): () => void {
  const lockFile = `${file}.lock`;
  mkdirSync(dirname(file), { recursive: true });
  try {
    closeSync(openSync(lockFile, 'wx'));
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    throw new UserError(`another command is changing ${file}; try again, or if none is, delete ${lockFile}`);
  }
  return () => rmSync(lockFile);
}

/** Writes out the rights in a file of version 1. One that is read-only means the same as it is. */
export function upgradeAccessFile(file: string, say: (news: string) => void): void {
  const access = readAccessFile(file);
  if ((JSON.parse(readTextFile(file)) as Access).version === access.version) return;
  try {
    changeAccess(file, () => ({ access: readAccessFile(file) }));
    say(`wrote each sender's rights out in ${file}; \`kulkutie access list\` shows them`);
  } catch (error) {
    say(`${messageOf(error)}; run \`kulkutie access write\` where it can be`);
  }
}

/** Writes what `decide` gives, with the NATS accounts that follow from it. A faulty change writes nothing. */
export function changeAccess<Change extends AccessChange>(
  file: string,
  decide: () => Change,
  by = currentAuthor(),
): Change {
  let unlock: (() => void) | undefined;
  try {
    unlock = lock(file);
    const change = decide();
    const access = checkAccess(change.access);
    const before = readIfSound(file);
    if (change.key) replaceFile(change.key.file, `${change.key.seed}\n`);
    replaceFile(file, `${JSON.stringify(access, undefined, 2)}\n`, 0o644);
    replaceFile(accountsFileOf(file), natsAccounts(access), 0o644);
    noteChange(file, before, access, by);
    return change;
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new UserError(`${file} cannot be changed: ${messageOf(error)}`);
  } finally {
    unlock?.();
  }
}
