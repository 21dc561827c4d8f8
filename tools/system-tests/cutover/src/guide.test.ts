import { spawn, spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { freePort } from '@kulkutie/nats-server';
import { packageFile } from '@kulkutie/settings';
import { cleanEnvironment, eventually, removeFolder, tempFolder } from '@kulkutie/testing';

const SECTIONS = readFileSync(packageFile('docs', 'cutover.md'), 'utf8')
  .split(/^## /m)
  .slice(1)
  .map((section) => [section.split('\n')[0], stepsIn(section)]);

/** Each command, with the lines that the page shows it printing. */
function stepsIn(markdown) {
  const blocks = [...markdown.matchAll(/^```console\n([^]*?)^```/gm)].map(([, block]) => block);
  const steps = blocks.join('').split(/^\$ /m).slice(1);
  return steps.map((step) => step.trimEnd().split('\n'));
}

const patternOf = (line) =>
  new RegExp(`^${line.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll('…', '.*')}$`, 'm');

function hasCompiler() {
  const input = '#include <nats/nats.h>\n#include <cjson/cJSON.h>\n';
  if (spawnSync('cc', ['-E', '-o', '/dev/null', '-'], { input }).status === 0) return true;
  const lack = 'the cutover guide needs a C compiler, libnats-dev and libcjson-dev';
  if (process.env.CI) throw new Error(lack);
  process.stderr.write(`Skipping a test, as ${lack}.\n`);
  return false;
}

(hasCompiler() ? describe : describe.skip)('docs/cutover.md, typed into one terminal', () => {
  let folder, shell, ended;
  let screen = '';

  beforeAll(async () => {
    folder = tempFolder();
    cpSync(packageFile('examples'), join(folder, 'examples'), { recursive: true });
    const launcher = `#!/bin/sh\nexec '${process.execPath}' '${packageFile('dist', 'cli.js')}' "$@"\n`;
    writeFileSync(join(folder, 'kulkutie'), launcher, { mode: 0o755 });
    const port = await freePort();
    const env = {
      ...cleanEnvironment(),
      PATH: folder + delimiter + process.env.PATH,
      KULKUTIE_HTTP_PORT: '0',
      KULKUTIE_NATS_PORT: String(port),
      NATS_URL: `nats://127.0.0.1:${port}`,
    };
    shell = spawn('bash', ['-o', 'pipefail'], { cwd: folder, env, detached: true });
    ended = new Promise((resolve) => shell.on('close', resolve));
    shell.stdout.setEncoding('utf8').on('data', (text) => (screen += text));
    shell.stdin.write('exec 2>&1\n');
  });

  afterAll(async () => {
    // The shell's group holds whatever a failed step has left running.
    process.kill(-shell.pid);
    await ended;
    removeFolder(folder);
  });

  it.each(SECTIONS)(
    '%s',
    async (_, steps) => {
      expect(steps.length).toBeGreaterThan(0);
      for (const [command, ...lines] of steps) {
        const from = screen.length;
        const printed = () => `$ ${command}\n${screen.slice(from)}`;
        shell.stdin.write(`{ ${command}\n} </dev/null; echo "[exit $?]"\n`);
        await eventually(() => expect(printed()).toMatch(/\[exit \d+]/));
        expect(printed()).toContain('[exit 0]');
        for (const line of lines) await eventually(() => expect(printed()).toMatch(patternOf(line)));
      }
    },
    180_000,
  );

  it('has told the screens each track once, and nothing from a trial', () => {
    const told = [...screen.matchAll(/^(state|change): .* at track (\d+) /gm)];
    expect(told.map(([, as, track]) => `${as} ${track}`)).toEqual(['state 5', 'change 6', 'state 7']);
  });
});
