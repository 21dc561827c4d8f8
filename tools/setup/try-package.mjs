// Installs the package into an empty folder, as a user would, and tries its command, console and client.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { inCheckout, ROOT } from './checkout.mjs';
import { run, runNpm, say } from './child.mjs';
import { compilerEnvironment, installSqlite } from './install.mjs';

const USAGE = `Usage: npm run try-package [-- options]

  --git   install the last commit from a git URL, instead of the tarball
  --full  let npm fetch or compile better-sqlite3, instead of copying the checkout's`;

const PATIENCE_MS = 300_000;
const SHIPPED = ['CHANGELOG.md', 'LICENSE', 'config', 'dist', 'docs', 'examples', 'package.json', 'schemas'];
const SQLITE_BINARY = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';

const { devDependencies } = createRequire(import.meta.url)('../../package.json');

async function step(what, exitCode) {
  say(what);
  assert.equal(await exitCode(), 0, `failed at: ${what}`);
}

async function pack(folder) {
  await step('packing', () =>
    runNpm(['pack', '--loglevel=error', '--pack-destination', folder], { cwd: ROOT }),
  );
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
}

async function install(source, project, full) {
  // The checkout's binary fits only the same version of its package.
  const { version } = createRequire(import.meta.url)('better-sqlite3/package.json');
  const overrides = full ? {} : { 'better-sqlite3': version };
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, overrides }));
  const args = ['install', '--prefer-offline', '--loglevel=error', `--ignore-scripts=${!full}`];
  await step(`installing ${source}`, () =>
    runNpm([...args, source, `@types/node@${devDependencies['@types/node']}`], {
      cwd: project,
      env: compilerEnvironment(),
    }),
  );
  if (full) return;
  await installSqlite(ROOT);
  cpSync(inCheckout(SQLITE_BINARY), join(project, SQLITE_BINARY));
}

function checkContents(project) {
  const installed = join(project, 'node_modules', 'kulkutie');
  assert.deepEqual(
    readdirSync(installed)
      .filter((name) => !['node_modules', 'README.md'].includes(name))
      .sort(),
    SHIPPED,
  );
  assert.ok(!existsSync(join(installed, 'dist', 'tools')), 'the development tools are in the package');
  for (const tool of ['esbuild', 'jest', 'nx', 'typescript', 'vite']) {
    assert.ok(!existsSync(join(project, 'node_modules', tool)), `the package brings ${tool} with it`);
  }
}

async function checkPage(httpUrl) {
  const page = await (await fetch(httpUrl, { headers: { accept: 'text/html' } })).text();
  const script = /<script[^>]* src="([^"]+)"/.exec(page)?.[1];
  assert.ok(script, `${httpUrl} serves no page`);
  const answer = await fetch(new URL(script, httpUrl));
  assert.match(answer.headers.get('content-type'), /javascript/);
}

async function readyLine(up) {
  for await (const line of createInterface({ input: up.stdout })) if (line.startsWith('ready')) return line;
  assert.fail('kulkutie up ended before it was ready');
}

async function tryDemo(project, elsewhere) {
  say('starting the demo');
  const args = ['up', '--demo', '--http-port', '0', '--nats-port', '0'];
  const up = spawn(join(project, 'node_modules', '.bin', 'kulkutie'), args, {
    cwd: elsewhere,
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 2 * PATIENCE_MS,
  });
  const ended = once(up, 'exit');
  try {
    const ready = await readyLine(up);
    up.stdout.resume();
    for (const path of ['/', '/docs']) await checkPage(/http:\/\/[\d.:]+/.exec(ready)[0] + path);
    await step("waiting for the demo's first track change, from plain JavaScript", () =>
      run(process.execPath, ['plain.mjs', /nats:\/\/[\d.:]+/.exec(ready)[0]], {
        cwd: project,
        timeout: PATIENCE_MS,
      }),
    );
  } finally {
    up.kill();
    await ended;
  }
  assert.equal(up.exitCode, 0, 'kulkutie up did not stop cleanly');
}

async function tryPackage(folder, { git = false, full = false }) {
  const [project, elsewhere] = ['project', 'another folder'].map((name) => join(folder, name));
  cpSync(inCheckout('tools/setup/consumers'), project, { recursive: true });
  mkdirSync(elsewhere);
  // npm builds a git dependency with its scripts, and these are either all on or all off.
  await install(git ? `git+${pathToFileURL(join(ROOT, '.git'))}` : await pack(folder), project, full || git);
  checkContents(project);
  const tsc = [inCheckout('node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--types', 'node'];
  await step('compiling a TypeScript consumer', () =>
    run(process.execPath, [...tsc, '--module', 'nodenext', '--target', 'es2022', 'typed.mts'], {
      cwd: project,
    }),
  );
  await tryDemo(project, elsewhere);
}

const flag = { type: 'boolean' };
const { values: flags } = parseArgs({ options: { git: flag, full: flag, help: flag } });
if (flags.help) console.log(USAGE);
else {
  for (const name of Object.keys(process.env)) {
    // The developer's own platform must not be reached.
    if (/^KULKUTIE_(?!NATS_SERVER$)/.test(name)) Reflect.deleteProperty(process.env, name);
  }
  const folder = mkdtempSync(join(tmpdir(), 'kulkutie-package-'));
  await tryPackage(folder, flags).finally(() => rmSync(folder, { recursive: true, force: true }));
  say('the package works');
}
