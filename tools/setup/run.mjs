// Behind the npm scripts: installs and builds what a task needs, unless that is done, and then runs it.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { inCheckout, RESULTS, ROOT } from './checkout.mjs';
import { run, say, SetupError } from './child.mjs';
import { findChromium } from './chromium.mjs';
import { installPackages, installSqlite, missingPackages } from './install.mjs';
import { alone } from './lock.mjs';

const LOCK = inCheckout('.cache', 'setup.lock');
const NX = inCheckout('node_modules/.bin/nx');
// Jest would use one worker on two cores, though system tests mostly wait. Each starts a platform, so few do.
const WORKERS = Math.max(2, Math.min(4, Math.floor(availableParallelism() / 2)));

function checkNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    throw new SetupError(`this is Node ${process.versions.node}; install Node 20.19 or later`);
  }
}

/** Nx would give every task the settings in Compose's `.env`, and colour for its output. */
function nx(args, { env = process.env, ...options } = {}) {
  const own = { ...env, NX_LOAD_DOT_ENV_FILES: 'false', FORCE_COLOR: '0' };
  return run(process.execPath, [NX, 'run-many', ...args], { ...options, cwd: ROOT, env: own });
}

async function build(targets) {
  say('building what has changed');
  if ((await nx(['--targets', ...targets, '--output-style=static-failures-only'])) !== 0) {
    throw new SetupError('the build failed; the cause is above');
  }
}

function setUp({ targets = ['build'], sqlite = true } = {}) {
  return alone(LOCK, async () => {
    await installPackages(ROOT);
    if (sqlite) await installSqlite(ROOT);
    await build(targets);
  });
}

/** In this very process, so that signals reach the program and no parent stays in memory. */
async function runProgram(file, args) {
  await setUp();
  if (!existsSync(inCheckout(file))) throw new SetupError(`the build makes no ${file}`);
  process.argv = [process.execPath, inCheckout(file), ...args];
  await import(pathToFileURL(inCheckout(file)).href);
}

async function forTests() {
  const chromium =
    process.env.KULKUTIE_TEST_CHROMIUM ||
    (await alone(LOCK, () => findChromium(inCheckout('.cache', 'chromium'))));
  mkdirSync(inCheckout(RESULTS), { recursive: true });
  return { cwd: ROOT, stdio: 'inherit', env: { ...process.env, KULKUTIE_TEST_CHROMIUM: chromium } };
}

async function jest(args) {
  const chosen = args.some((arg) => /^(-i$|-w|--run-?in-?band|--max-?workers)/i.test(arg));
  const workers = chosen ? [] : [`--maxWorkers=${WORKERS}`];
  const node = ['--experimental-vm-modules', '--disable-warning=ExperimentalWarning'];
  const program = inCheckout('node_modules/jest/bin/jest.js');
  process.exitCode = await run(process.execPath, [...node, program, ...workers, ...args], await forTests());
}

function totalOfResults() {
  const reports = readdirSync(inCheckout(RESULTS)).map((file) =>
    JSON.parse(readFileSync(inCheckout(RESULTS, file))),
  );
  const sum = (field) => reports.reduce((total, report) => total + report[field], 0);
  const failed = sum('numFailedTests') + sum('numRuntimeErrorTestSuites');
  return `${sum('numPassedTests')} passed, ${failed} failed, ${sum('numPendingTests')} skipped`;
}

/** Every test runs, whatever Nx remembers. With arguments, Jest picks the tests. */
async function test(args) {
  await setUp();
  if (args.length > 0) return jest(args);
  rmSync(inCheckout(RESULTS), { recursive: true, force: true });
  const afresh = ['--skip-nx-cache', '--exclude-task-dependencies', '--output-style=static'];
  process.exitCode = await nx(['--targets=test', `--parallel=${WORKERS}`, ...afresh], await forTests());
  console.log(totalOfResults());
}

/** npm runs this before it packs, for an install from git, and after any install in the checkout. */
async function prepare() {
  const packing = ['pack', 'publish'].includes(process.env.npm_command);
  // This is how npm tells of `--omit=dev`, which asks for no build tools.
  if (!packing && process.env.NODE_ENV === 'production' && missingPackages(ROOT).length > 0) return;
  await setUp({ targets: ['build', 'types'], sqlite: false });
}

const TASKS = {
  build: () => setUp({ targets: ['build', 'types'] }),
  // For Nx, which has built what the tests need.
  jest,
  prepare,
  start: (args) => runProgram('dist/cli.js', ['up', ...args]),
  test,
  totals: () => console.log(totalOfResults()),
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
