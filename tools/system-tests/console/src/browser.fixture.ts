import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { runCli } from '@kulkutie/testing';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const ON_MACOS = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = [...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))), ON_MACOS];
  const found = process.env.KULKUTIE_TEST_CHROMIUM || candidates.find((file) => existsSync(file));
  if (found) return found;
  throw new Error('the console is tested in Chromium: install it, or name it in KULKUTIE_TEST_CHROMIUM');
}

export function startBrowser() {
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-sync'];
  return chromium.launch({ executablePath: findChromium(), args });
}

/** A tab, and in `mishaps` each uncaught error, dialog, breach of the policy and request to another host. */
export async function openTab(browser, origin) {
  const context = await browser.newContext({
    baseURL: origin,
    // Far from Helsinki, so that a time in the browser's own zone would show.
    timezoneId: 'America/Los_Angeles',
    viewport: { width: 1400, height: 900 },
    reducedMotion: 'reduce',
  });
  context.setDefaultTimeout(30_000);
  const mishaps = [];
  await context.exposeFunction('reportBreach', (directive) => mishaps.push(`policy: ${directive}`));
  await context.addInitScript(() =>
    addEventListener('securitypolicyviolation', (event) => reportBreach(event.effectiveDirective)),
  );
  context.on('request', (request) => {
    if (new URL(request.url()).origin !== origin) mishaps.push(`request: ${request.url()}`);
  });
  const page = await context.newPage();
  page.on('pageerror', (error) => mishaps.push(`error: ${error.message}`));
  page.on('dialog', (dialog) => {
    mishaps.push(`dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  return { page, mishaps };
}

/** What axe finds wrong with the page as it stands. */
export async function violationsOf(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    // With `preload`, axe would fetch the style sheets, which is no part of the page.
    window.axe.run({ preload: false, resultTypes: ['violations'] }),
  );
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

export async function signIn(page, token) {
  await page.getByLabel('Token').fill(token);
  await page.keyboard.press('Enter');
}

/** Turns access control on in `folder`. Each of `names` is a role, and the name of its token. */
export async function startAccess(folder, names) {
  const access = async (...args) =>
    JSON.parse((await runCli(['access', ...args, '--json', '--access', join(folder, 'access.json')])).stdout);
  const { accessFile, keyFile } = await access('init');
  const tokens = {};
  for (const [role, name] of Object.entries(names))
    tokens[role] = (await access('add', 'token', name, '--role', role)).token;
  return { access, tokens, env: { KULKUTIE_ACCESS: accessFile, KULKUTIE_NATS_CREDS: keyFile } };
}
