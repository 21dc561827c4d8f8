import { existsSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { unpackDebianPackages } from './debian-package';

export interface CachedPackage {
  readonly root: string;
  /** What its programs need to find their libraries. */
  readonly env: NodeJS.ProcessEnv;
}

/** One of the distribution's packages, unpacked once into a cache. Needs no root. */
export async function cachedDebianPackage(name: string, cache: string): Promise<CachedPackage> {
  const root = join(cache, name);
  if (!existsSync(root)) {
    console.error(`fetching the distribution's ${name} into ${root}`);
    const draft = mkdtempSync(join(cache, 'unpacking-'));
    try {
      const unpacked = await unpackDebianPackages(draft, name);
      // Another process may have got there first.
      if (!existsSync(root)) renameSync(unpacked, root);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
  const libraries = ['lib', 'usr/lib']
    .map((folder) => join(root, folder))
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder).map((entry) => join(folder, entry)))
    .filter((folder) => /-linux-[^/]*$/.test(folder));
  return { root, env: { LD_LIBRARY_PATH: libraries.join(delimiter) } };
}
