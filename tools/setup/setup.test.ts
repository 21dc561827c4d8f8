import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageFile } from '@kulkutie/settings';
import { removeFolder, tempFolder, waitFor } from '@kulkutie/test-basics';

// The Nx that runs this test must not pass its own flags on to the one that is tested.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NX_')));
const root = tempFolder();
afterAll(() => removeFolder(root));

function write(path: string, text: string): void {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), text);
}

const cliThatSays = (word: string): string => `
  console.log('${word}', process.argv.slice(2).join(' '), process.pid);
  if (process.argv.includes('--stay')) setInterval(() => undefined, 1000);`;

const npmStart = (...args: string[]) =>
  spawnSync('npm', ['start', '--silent', '--', ...args], { cwd: root, env, encoding: 'utf8' });

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

// The real scripts in a checkout with one tiny app, whose lock file asks for a package that is not there.
beforeAll(() => {
  for (const path of ['tools/setup', 'package.json', 'nx.json', '.gitignore', 'tsconfig.base.json']) {
    cpSync(packageFile(path), join(root, path), { recursive: true });
  }
  symlinkSync(packageFile('node_modules'), join(root, 'node_modules'));
  write(
    'package-lock.json',
    JSON.stringify({ lockfileVersion: 3, packages: { 'node_modules/absent': { version: '1.0.0' } } }),
  );
  write('libs/client/src/index.ts', 'export {};');
  write('apps/cli/src/main.ts', cliThatSays('first'));
  write('apps/cli/src/main.test.ts', 'first');
});

describe('npm start', () => {
  it('builds, passes its flags on, and installs nothing through a link', () => {
    const { stdout, stderr } = npmStart('--data', 'my data');
    expect(stdout).toContain('first up --data my data');
    expect(stderr).toMatch(/node_modules is a link.*absent\n.*building/);
  });

  it('does not build again for a change in a test, and stops on SIGTERM', async () => {
    write('apps/cli/src/main.test.ts', 'changed');
    const npm = spawn('npm', ['start', '--silent', '--', '--stay'], { cwd: root, env });
    let output = '';
    for (const stream of [npm.stdout, npm.stderr]) stream.on('data', (text) => (output += text));
    const pid = Number(await waitFor(() => /--stay (\d+)/.exec(output)?.[1]));
    npm.kill('SIGTERM');
    await once(npm, 'exit');
    const survived = isRunning(pid);
    if (survived) process.kill(pid);
    expect(survived).toBe(false);
    expect(output).toMatch(/cache .* for 2 out of 2 tasks/);
  });

  it('never runs the old build after a failed one', () => {
    write('apps/cli/src/main.ts', 'const = ;');
    expect(npmStart()).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('main.ts:1') });
  });

  it('builds changed source, though a set-up that was killed has left its lock', () => {
    write('.cache/setup.lock', String(spawnSync(process.execPath, ['-e', '']).pid));
    write('apps/cli/src/main.ts', cliThatSays('second'));
    expect(npmStart().stdout).toContain('second up');
    expect(existsSync(join(root, '.cache/setup.lock'))).toBe(false);
  });
});

it('has a lock file that names no registry, so that any can serve it', () => {
  expect(readFileSync(packageFile('package-lock.json'), 'utf8')).not.toContain('"resolved"');
});

it('finds an import cycle between files, unless only types close it', () => {
  const lint = (back: string) => {
    write('cycle/a.ts', "import { b } from './b';");
    write('cycle/b.ts', `${back} from './a';`);
    write(
      'cycle/eslint.config.js',
      `import rule from '../tools/setup/no-file-cycles.mjs';
      export default { files: ['a.ts'], plugins: { own: { rules: { rule } } }, rules: { 'own/rule': 2 } };`,
    );
    const eslint = packageFile('node_modules/eslint/bin/eslint.js');
    return spawnSync(process.execPath, [eslint, 'a.ts'], { cwd: join(root, 'cycle'), encoding: 'utf8' });
  };
  expect(lint('export { a }')).toMatchObject({ status: 1, stdout: expect.stringContaining('b.ts → a.ts') });
  expect(lint('import type { A }').status).toBe(0);
});
