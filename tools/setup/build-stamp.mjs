import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SOURCE_FOLDERS = ['apps', 'libs', 'tools', 'schemas'];
const SOURCE_FILES = ['package.json', 'package-lock.json', 'tsconfig.base.json'];
const NOT_BUILT = /\.(test|fixture|snapshot)\.\w+$|(^|[\\/])node_modules([\\/]|$)/;

const stampsIn = (root) => join(root, 'dist', '.built');

/** By content, as a checkout or a copy changes times and not what there is to build. */
export function digestOfSources(root) {
  const listed = SOURCE_FOLDERS.filter((folder) => existsSync(join(root, folder))).flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path)),
  );
  const hash = createHash('sha256');
  for (const path of [...SOURCE_FILES, ...listed.filter((each) => !NOT_BUILT.test(each)).sort()]) {
    const file = join(root, path);
    if (statSync(file, { throwIfNoEntry: false })?.isFile())
      hash.update(`\0${path}\0`).update(readFileSync(file));
  }
  return hash.digest('hex');
}

export function isBuilt(root, part, digest) {
  return existsSync(join(stampsIn(root), `${part}-${digest}`));
}

export function recordBuild(root, part, digest) {
  mkdirSync(stampsIn(root), { recursive: true });
  writeFileSync(join(stampsIn(root), `${part}-${digest}`), '');
}

export function forgetBuild(root) {
  rmSync(stampsIn(root), { recursive: true, force: true });
}
