// The parts of dist/. Each has a stamp that names the files it was made of, so only a stale part is built again.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inCheckout } from './checkout.mjs';

const IN_EVERY_PART = ['package.json', 'package-lock.json', 'tsconfig.base.json', 'tools/setup'];
const NOT_BUILT = /\.(test|fixture)\.\w+$|(^|[\\/])node_modules([\\/]|$)/;

const part = (name, kind, root, ...files) => {
  const stamp = `dist/.built/${name}.json`;
  return { name, kind, root, file: files[0], stamp, outputs: [stamp, ...files] };
};

/** Each project with a `main.ts` becomes a program. */
const programsIn = (folder, kind, to) =>
  readdirSync(inCheckout(folder))
    .filter((name) => existsSync(inCheckout(folder, name, 'src/main.ts')))
    .map((name) => part(name, kind, `${folder}/${name}`, `${to}/${name}.js`, `${to}/chunks/${name}`));

export const PARTS = [
  ...programsIn('apps', 'app', 'dist'),
  ...programsIn('tools', 'tool', 'dist/tools'),
  part('client', 'client', 'libs/client', 'dist/client/index.js'),
  part('types', 'types', 'libs/client', 'dist/client/index.d.ts'),
  part('console', 'console', 'apps/console', 'dist/console'),
].filter(({ root }) => existsSync(inCheckout(root)));

const isFolder = (path) => statSync(inCheckout(path), { throwIfNoEntry: false })?.isDirectory();
const filesOf = (path) =>
  isFolder(path) ? readdirSync(inCheckout(path)).flatMap((name) => filesOf(join(path, name))) : [path];

/** By content, as a checkout or a copy changes times and not what there is to build. */
function digestOf(sources) {
  const hash = createHash('sha256');
  for (const path of [...IN_EVERY_PART, ...sources].flatMap(filesOf).sort()) {
    if (!NOT_BUILT.test(path) && existsSync(inCheckout(path)))
      hash.update(`\0${path}\0`).update(readFileSync(inCheckout(path)));
  }
  return hash.digest('hex');
}

export function isStale({ file, stamp }) {
  try {
    const { sources, digest } = JSON.parse(readFileSync(inCheckout(stamp), 'utf8'));
    return !existsSync(inCheckout(file)) || digest !== digestOf(sources);
  } catch {
    return true;
  }
}

/** A file that was saved during the build may not be in it, so the part then stays stale. */
export function recordBuild({ stamp }, inputs, startedAt) {
  const sources = inputs.filter((path) => !NOT_BUILT.test(path) && existsSync(inCheckout(path)));
  const savedAt = sources.flatMap(filesOf).map((path) => statSync(inCheckout(path)).mtimeMs);
  if (savedAt.some((time) => time > startedAt && time <= Date.now())) return;
  mkdirSync(inCheckout('dist/.built'), { recursive: true });
  writeFileSync(inCheckout(stamp), JSON.stringify({ sources, digest: digestOf(sources) }));
}
