// The client and the console need to know the kinds, but must not hold their checks, which need Node and
// class-validator. So their builds put the catalog's value in the place of the module that computes it.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const CATALOG = /[\\/]kinds[\\/]src[\\/]catalog\.ts$/;

function evaluated(file) {
  const { outputFiles } = buildSync({
    entryPoints: [file],
    tsconfig: fileURLToPath(new URL('../../tsconfig.base.json', import.meta.url)),
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'cjs',
    write: false,
    logLevel: 'error',
  });
  const module = { exports: {} };
  new Function('module', 'require', outputFiles[0].text)(module, createRequire(file));
  return `export const CATALOG = ${JSON.stringify(module.exports.CATALOG)};`;
}

export const inlineCatalogForEsbuild = {
  name: 'inline-catalog',
  setup: (build) => build.onLoad({ filter: CATALOG }, ({ path }) => ({ contents: evaluated(path) })),
};

export const inlineCatalogForVite = {
  name: 'inline-catalog',
  load: (id) => (CATALOG.test(id) ? evaluated(id) : undefined),
};
