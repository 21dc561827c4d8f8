// Tells Nx of the projects. A folder with a src/ is one, and its path gives its name, layer and targets.
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path/posix';
import { inCheckout, RESULTS } from './checkout.mjs';
import { PARTS } from './parts.mjs';

const fromRoot = (path) => `{workspaceRoot}/${path}`;
const textOf = (file) => readFileSync(inCheckout(file), 'utf8');
const rootOf = (file) => /^(tools\/setup|.+?(?=\/src\/))/.exec(file)?.[0];

function identityOf(root) {
  const [top, second] = root.split('/');
  const name = basename(root);
  if (top === 'apps') return { name: `${name}-app`, layer: 'app' };
  if (top === 'libs') return { name, layer: second };
  if (second === 'system-tests') return { name: `system-${name}`, layer: 'tool' };
  return { name, layer: existsSync(inCheckout(root, 'src/index.ts')) ? 'testing' : 'tool' };
}

/** What the code names outside the projects, in a call of `packageFile` or in a relative path. */
function filesReadBy(files) {
  const named = /packageFile\(((?:\s*'[^']+',?)+)|\.\.\/((?:config|examples|schemas)\/[\w./-]*)/g;
  const paths = files
    .flatMap((file) => [...textOf(file).matchAll(named)])
    .map(([, segments, path]) => path ?? segments.match(/[^',\s]+/g).join('/'))
    .filter((path) => !/^(dist|node_modules|\.\.)/.test(path));
  return [...new Set(paths)].map((path) => fromRoot(/\.\w+$/.test(path) ? path : join(path, '**/*')));
}

function projectAt(root, files) {
  const { name, layer } = identityOf(root);
  const code = files.filter((file) => /\.tsx?$/.test(file));
  const tests = code.filter((file) => /\.(test|fixture)\./.test(file));
  const parts = PARTS.filter((part) => part.root === root);
  const read = filesReadBy(code.filter((file) => !tests.includes(file)));
  const hasTests = tests.some((file) => file.includes('.test.'));
  // These start programs through the command line, but need few of the libraries that it bundles.
  const runsPrograms = layer === 'tool' && code.some((file) => textOf(file).includes('@kulkutie/testing'));
  const builds = parts.map((part) => [
    // The client's types take long, and only the package needs them.
    part.kind === 'types' ? 'types' : 'build',
    {
      command: `node tools/setup/build.mjs ${part.name}`,
      outputs: part.outputs.map(fromRoot),
      inputs: ['source', '^source', 'toolchain'],
      cache: true,
    },
  ]);
  const test = {
    command: `node tools/setup/run.mjs jest ${root}/ -i --json --outputFile=${RESULTS}/${name}.json`,
    inputs: [
      'default',
      ...read,
      '^source',
      'testing',
      ...filesReadBy(tests),
      ...(runsPrograms ? ['commands'] : []),
    ],
    dependsOn: runsPrograms ? ['build', '^build', { projects: ['cli-app'], target: 'build' }] : [],
    cache: true,
  };
  const lint = { command: `eslint ${root}`, inputs: ['default', '^source', 'linting'], cache: true };
  return {
    name,
    projectType: ['app', 'tool'].includes(layer) ? 'application' : 'library',
    tags: [`layer:${layer}`],
    namedInputs: { source: ['production', ...read] },
    targets: { ...Object.fromEntries(builds), ...(hasTests && { test }), lint },
  };
}

export const createNodes = [
  '{apps,libs,tools}/**/*.{ts,tsx}',
  (files) =>
    [...new Set(files.map(rootOf))].filter(Boolean).map((root) => {
      const own = files.filter((file) => rootOf(file) === root);
      return [own[0], { projects: { [root]: projectAt(root, own) } }];
    }),
];
