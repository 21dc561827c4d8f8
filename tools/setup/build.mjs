// Builds the parts of dist/ that are named, or else all but the client's types. Nx decides which need it.
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { build } from 'esbuild';
import { copySwaggerUi, licencesOf, WITH_PACKAGES } from './bundling.mjs';
import { ROOT } from './checkout.mjs';
import { inlineCatalogForEsbuild, inlineCatalogForVite } from './inline-catalog.mjs';
import { PARTS } from './parts.mjs';

const FOR_NODE = {
  tsconfig: 'tsconfig.base.json',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
  metafile: true,
};

const bundle = async (options) => Object.keys((await build({ ...FOR_NODE, ...options })).metafile.inputs);

/** Each is built alone, so that none loads what only another needs. */
const program = ({ name, root, file }) => ({
  entryPoints: [{ in: `${root}/src/main.ts`, out: name }],
  outdir: dirname(file),
  splitting: true,
  chunkNames: `chunks/${name}/[name]-[hash]`,
});

const BUILDERS = {
  async app(part) {
    const inputs = await bundle({ ...WITH_PACKAGES, ...program(part) });
    mkdirSync(`dist/chunks/${part.name}`, { recursive: true });
    writeFileSync(`dist/chunks/${part.name}/LICENSES.txt`, licencesOf(inputs));
    if (part.name === 'api') copySwaggerUi('dist/chunks/api/swagger-ui');
    chmodSync(part.file, 0o755);
  },
  tool: (part) => bundle(program(part)),
  client: ({ root, file }) =>
    bundle({ entryPoints: [`${root}/src/index.ts`], outfile: file, plugins: [inlineCatalogForEsbuild] }),
  /** As one file, so that none of our path aliases reaches a consumer. */
  async types({ root, file }) {
    const { generateDtsBundle } = await import('dts-bundle-generator');
    const output = { noBanner: true, exportReferencedTypes: false };
    const [types] = generateDtsBundle([{ filePath: `${ROOT}${root}/src/index.ts`, output }], {
      preferredConfigPath: `${ROOT}tsconfig.base.json`,
    });
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, types);
  },
  async console({ root }) {
    // Under any other value, Vite bundles React's development build.
    process.env.NODE_ENV = 'production';
    await (
      await import('vite')
    ).build({ configFile: `${root}/vite.config.ts`, logLevel: 'warn', plugins: [inlineCatalogForVite] });
  },
};

const names = process.argv.slice(2);
const unknown = names.find((name) => !PARTS.some((part) => part.name === name));
if (unknown)
  throw new Error(`${unknown} is no part; the parts are ${PARTS.map(({ name }) => name).join(', ')}`);

process.chdir(ROOT);
for (const part of PARTS.filter(({ name }) => (names.length > 0 ? names.includes(name) : name !== 'types'))) {
  for (const output of part.outputs) rmSync(output, { recursive: true, force: true });
  await BUILDERS[part.kind](part).catch((error) => {
    // esbuild has printed the faults in the source already.
    if (!error.errors || part.kind === 'console') throw error;
    process.exit(1);
  });
}
