import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { run, say } from './child.mjs';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome', 'microsoft-edge'];
const ON_MACOS = ['Chromium', 'Google Chrome'].map(
  (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
);

const LAUNCHER = `#!/bin/sh
root=$(dirname "$0")/root
for folder in "$root"/lib/*-linux-* "$root"/usr/lib/*-linux-* "$root"/usr/lib/*-linux-*/pulseaudio; do
  LD_LIBRARY_PATH=$folder\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
done
export LD_LIBRARY_PATH FONTCONFIG_FILE="$root/fonts.conf"
exec "$root/usr/lib/chromium/chromium" "$@"
`;
const FONTS = `<fontconfig>
  <dir prefix="relative">usr/share/fonts</dir>
  <dir>/usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>
`;

// Ubuntu's program of this name can be a stub that only asks for a snap.
const works = (program) => existsSync(program) && spawnSync(program, ['--version']).status === 0;

function onThisMachine() {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return [...onPath, ...ON_MACOS].find(works);
}

async function playwrightsOwn() {
  const { chromium } = await import('playwright-core');
  return [chromium.executablePath()].find(works);
}

/** Debian's package with the libraries that this machine lacks. apt checks them against its signed lists. */
async function unpackFromDebian(folder) {
  const [lists, cache, root] = ['lists', 'cache', 'root'].map((name) => join(folder, name));
  const archives = join(cache, 'archives');
  rmSync(folder, { recursive: true, force: true });
  for (const each of [lists, archives]) mkdirSync(join(each, 'partial'), { recursive: true });
  const own = [
    `Dir::State::Lists=${lists}`,
    `Dir::Cache=${cache}`,
    'Debug::NoLocking=1',
    'Acquire::Languages=none',
  ];
  const apt = (...args) => run('apt-get', ['-qq', ...own.flatMap((option) => ['-o', option]), ...args]);

  // One broken source fails the update, and leaves the others' lists good.
  await apt('update');
  const fetch = ['install', '--download-only', '--reinstall', '--no-install-recommends', '--yes', 'chromium'];
  if ((await apt(...fetch, 'chromium-common')) !== 0) return;
  // The C library must stay the one that goes with the system's loader.
  for (const name of readdirSync(archives).filter((each) => /^(?!libc6_).*\.deb$/.test(each))) {
    if ((await run('dpkg-deb', ['--extract', join(archives, name), root])) !== 0) return;
  }
  writeFileSync(join(root, 'fonts.conf'), FONTS);
  writeFileSync(join(folder, 'chromium'), LAUNCHER, { mode: 0o755 });
  for (const each of [lists, cache]) rmSync(each, { recursive: true });
}

/** The path of a Chromium for the console's tests. One that has to be fetched is kept in `folder`. */
export async function findChromium(folder) {
  const unpacked = join(folder, 'chromium');
  const found = onThisMachine() ?? [unpacked].find(works) ?? (await playwrightsOwn());
  if (found) return found;
  if (spawnSync('apt-get', ['--version']).status === 0) {
    say(`fetching the distribution's Chromium for the console's tests, into ${folder}`);
    await unpackFromDebian(folder);
    if (works(unpacked)) return unpacked;
  }
  say(
    "there is no Chromium, so the console's tests will fail. Install Chromium or Chrome, or run " +
      '"npx playwright-core install chromium", or name a program in KULKUTIE_TEST_CHROMIUM',
  );
  return undefined;
}
