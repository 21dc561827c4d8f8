// Builds dist/, whether or not it is up to date. `npm run build` runs this only when it is not.
import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { forgetBuild } from './build-stamp.mjs';
import { licencesOf, WITH_PACKAGES } from './bundling.mjs';
import { ROOT } from './checkout.mjs';

const { values: flags } = parseArgs({ options: { 'no-console': { type: 'boolean' } } });
process.chdir(ROOT);
forgetBuild(ROOT);

const FOR_NODE = {
  tsconfig: 'tsconfig.base.json',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
};

/** Each project with a `main.ts` becomes a program. */
function programsIn(folder) {
  return readdirSync(folder)
    .map((name) => ({ in: `${folder}/${name}/src/main.ts`, out: name }))
    .filter((entry) => existsSync(entry.in));
}

/** Each is built alone, so that none loads what only another needs. */
async function buildApps() {
  const files = [];
  for (const app of programsIn('apps')) {
    const chunkNames = `chunks/${app.out}/[name]-[hash]`;
    const options = { entryPoints: [app], outdir: 'dist', splitting: true, chunkNames };
    files.push(...Object.keys((await build({ ...FOR_NODE, ...WITH_PACKAGES, ...options })).metafile.inputs));
  }
  mkdirSync('dist/chunks', { recursive: true });
  writeFileSync('dist/chunks/LICENSES.txt', licencesOf(files));
}

for (const folder of ['dist/chunks', 'dist/tools']) rmSync(folder, { recursive: true, force: true });
await Promise.all([
  buildApps(),
  build({ ...FOR_NODE, entryPoints: programsIn('tools'), outdir: 'dist/tools', splitting: true }),
  build({ ...FOR_NODE, entryPoints: ['libs/client/src/index.ts'], outfile: 'dist/client/index.js' }),
]).catch((error) => {
  // esbuild has printed the faults in the source already.
  if (!error.errors) throw error;
  process.exit(1);
});
chmodSync('dist/cli.js', 0o755);

if (!flags['no-console'] && existsSync('apps/console/vite.config.ts')) {
  // Under any other value, Vite bundles React's development build.
  process.env.NODE_ENV = 'production';
  const vite = await import('vite');
  await vite.build({ configFile: 'apps/console/vite.config.ts', logLevel: 'warn' });
}
