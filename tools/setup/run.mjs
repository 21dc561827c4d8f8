// Behind the npm scripts: installs and builds what a task needs, unless that is done, and then runs it.
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { inCheckout, ROOT } from './checkout.mjs';
import { run, say, SetupError } from './child.mjs';
import { findChromium } from './chromium.mjs';
import { installPackages, installSqlite, missingPackages } from './install.mjs';
import { alone } from './lock.mjs';
import { isStale, PARTS } from './parts.mjs';

const LOCK = inCheckout('.cache', 'setup.lock');
const TO_RUN = PARTS.filter(({ name }) => name !== 'types');

function checkNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    throw new SetupError(`this is Node ${process.versions.node}; install Node 20.19 or later`);
  }
}

async function build(parts) {
  const names = parts.filter(isStale).map(({ name }) => name);
  if (names.length === 0) return;
  say(`building ${names.join(', ')}`);
  if ((await run(process.execPath, [inCheckout('tools/setup/build.mjs'), ...names])) !== 0) {
    throw new SetupError('the build failed; the cause is above');
  }
}

function setUp({ parts = TO_RUN, sqlite = true } = {}) {
  return alone(LOCK, async () => {
    await installPackages(ROOT);
    if (sqlite) await installSqlite(ROOT);
    await build(parts);
  });
}

/** In this very process, so that signals reach the program and no parent stays in memory. */
async function runProgram(file, args) {
  await setUp();
  if (!existsSync(inCheckout(file))) throw new SetupError(`the build makes no ${file}`);
  process.argv = [process.execPath, inCheckout(file), ...args];
  await import(pathToFileURL(inCheckout(file)).href);
}

async function test(args, parts) {
  await setUp({ parts });
  const chromium =
    process.env.KULKUTIE_TEST_CHROMIUM ||
    (await alone(LOCK, () => findChromium(inCheckout('.cache', 'chromium'))));
  // Jest would use one worker on two cores, though system tests mostly wait. Each starts a platform, so few do.
  const workers = `--maxWorkers=${Math.max(2, Math.min(4, Math.floor(availableParallelism() / 2)))}`;
  const chosen = args.some((arg) => /^(-i$|-w|--run-?in-?band|--max-?workers)/i.test(arg));
  const node = ['--experimental-vm-modules', '--disable-warning=ExperimentalWarning'];
  process.exitCode = await run(
    process.execPath,
    [...node, inCheckout('node_modules/jest/bin/jest.js'), ...(chosen ? [] : [workers]), ...args],
    { cwd: ROOT, stdio: 'inherit', env: { ...process.env, KULKUTIE_TEST_CHROMIUM: chromium } },
  );
}

/** npm runs this before it packs, for an install from git, and after any install in the checkout. */
async function prepare() {
  const packing = ['pack', 'publish'].includes(process.env.npm_command);
  // This is how npm tells of `--omit=dev`, which asks for no build tools.
  if (!packing && process.env.NODE_ENV === 'production' && missingPackages(ROOT).length > 0) return;
  await setUp({ parts: PARTS, sqlite: false });
}

const TASKS = {
  build: () => setUp({ parts: PARTS }),
  // For Nx, which has built what the tests need.
  jest: (args) => test(args, []),
  prepare,
  start: (args) => runProgram('dist/cli.js', ['up', ...args]),
  test,
  tool: ([name, ...args]) => runProgram(`dist/tools/${name}.js`, args),
};

try {
  const [task, ...args] = process.argv.slice(2);
  if (!Object.hasOwn(TASKS, task)) throw new SetupError(`the tasks are ${Object.keys(TASKS).join(', ')}`);
  checkNode();
  await TASKS[task](args);
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  say(error.message);
  process.exit(1);
}
