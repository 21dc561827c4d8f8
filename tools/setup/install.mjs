import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runNpm, say, SetupError } from './child.mjs';

// An outer npm hands its own flags down through the environment, and these must not reach ours.
const OWN_FLAGS = ['--global=false', '--dry-run=false', '--json=false', '--no-audit', '--no-fund'];

const packagesIn = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {});

const isShared = (root) => lstatSync(join(root, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink();

/** npm lists what it has installed as its last step, so an install that was cut off counts as none. */
export function missingPackages(root) {
  const installed = packagesIn(join(root, 'node_modules', '.package-lock.json'));
  return Object.entries(packagesIn(join(root, 'package-lock.json')))
    .filter(([path, { optional }]) => path !== '' && !optional)
    .filter(([path, { version }]) => installed[path]?.version !== version)
    .map(([path]) => path.replace(/.*node_modules\//, ''));
}

export async function installPackages(root) {
  const missing = missingPackages(root);
  if (missing.length === 0) return;
  if (isShared(root)) {
    const names = missing.slice(0, 3).join(', ');
    say(`node_modules is a link, so it is left as it is, though it differs from the lock file: ${names}`);
    return;
  }
  say('installing packages');
  const args = ['ci', '--include=dev', '--include=optional', '--ignore-scripts', '--loglevel=error'];
  if ((await runNpm([...args, ...OWN_FLAGS], { cwd: root })) !== 0) {
    throw new SetupError('the packages could not be installed; npm says why above');
  }
}

/** Also false for a copy that was compiled for another version of Node. */
function sqliteWorks(root) {
  const trial = 'new (require("better-sqlite3"))(":memory:")';
  return spawnSync(process.execPath, ['--input-type=commonjs', '-e', trial], { cwd: root }).status === 0;
}

/** With Node's own headers, where it came with them, a compiler needs no download. */
export function compilerEnvironment() {
  const prefix = dirname(dirname(process.execPath));
  const hasHeaders = existsSync(join(prefix, 'include', 'node', 'node.h'));
  return { JOBS: 'max', ...(hasHeaders && { npm_config_nodedir: prefix }), ...process.env };
}

/** The one package that needs its install script. */
export async function installSqlite(root) {
  if (sqliteWorks(root)) return;
  if (isShared(root)) {
    throw new SetupError('node_modules is a link; run "npm rebuild better-sqlite3" where it points to');
  }
  say('fetching better-sqlite3 for this Node; if it must be compiled, that takes a few minutes');
  const args = ['rebuild', 'better-sqlite3', '--ignore-scripts=false', '--loglevel=error'];
  await runNpm([...args, ...OWN_FLAGS], { cwd: root, env: compilerEnvironment() });
  if (!sqliteWorks(root)) {
    throw new SetupError(
      'better-sqlite3 could be neither downloaded from github.com nor compiled; ' +
        'install python3, make and a C++ compiler (Debian: apt-get install python3 make g++), and try again',
    );
  }
}
