import { generateKeyPairSync } from 'node:crypto';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildTimetable } from '@kulkutie/simulator';
import { call } from '@kulkutie/system-fixtures';
import { removeFolder, runCli, startCli, startPlatform, tempFolder, waitFor } from '@kulkutie/testing';
import { openTab, startAccess, startBrowser, violationsOf } from './browser.fixture';
import { CLIENT, startProvider } from './provider.fixture';

const MAIJA = 'maija-sso-ba7816bf';
const TRAIN = buildTimetable({
  trainNumber: '21',
  departsAt: Date.now() + 600_000,
  stops: ['HKI', 'TPE', 'SK'].map((station) => ({ station, track: '3' })),
});
const OVERRIDE = {
  trainNumber: '21',
  departureDate: TRAIN.departureDate,
  stationCode: 'TPE',
  action: 'SET',
  track: '6',
  reason: 'Lift',
};

let folder, provider, guard, platform, browser, page, mishaps;

const ask = (path, token, body) =>
  call(platform.httpUrl, path, { body, headers: { authorization: `Bearer ${token}` } });
const notes = async () => (await ask('/api/v1/status', guard.tokens.operator)).body.notes.join();
const button = (name) => page.getByRole('button', { name, exact: true });
const alert = (text) => page.getByRole('alert').getByText(text).waitFor();

async function typeUser(tab, user) {
  await tab.getByLabel('User').fill(user);
  await tab.keyboard.press('Enter');
}

async function signIn(user) {
  await button('Sign in').click();
  await typeUser(page, user);
}

beforeAll(async () => {
  folder = tempFolder();
  [provider, browser, guard] = await Promise.all([
    startProvider(),
    startBrowser(),
    startAccess(folder, { operator: 'on-call', screen: 'hall' }),
  ]);
  platform = await startPlatform({
    env: { ...guard.env, XDG_CONFIG_HOME: folder },
    services: ['ingest', 'validation', 'routing', 'miku', 'api'],
    args: [
      '--oidc-issuer',
      provider.issuer,
      '--oidc-client',
      CLIENT,
      '--oidc-roles',
      'rail-desk=operator,rail-all=reader',
    ],
  });
  ({ page, mishaps } = await openTab(browser, platform.httpUrl));
}, 180_000);

afterAll(async () => {
  await Promise.all([browser?.close(), platform?.stop()]);
  provider?.stop();
  removeFolder(folder);
});

it('serves adapters, screens and tokens while the provider is down, says so, and finds it when it comes', async () => {
  expect(await platform.send('timetable', TRAIN)).toMatchObject([{ status: 'accepted' }]);
  await waitFor(async () => (await ask('/api/v1/stations/TPE/board', guard.tokens.screen)).status === 200);
  await waitFor(async () => (await notes()).includes(`provider ${provider.issuer} cannot be used`));
  expect((await ask('/api/v1/status', await provider.sign({}))).status).toBe(503);
  await page.goto('/desk');
  await alert('The sign-in provider does not answer');

  provider.open(platform.httpUrl);
  await waitFor(async () => !(await notes()).includes('provider'));
});

it('takes only a good token of this provider for this client, and gives roles by groups', async () => {
  const otherKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
  for (const [claims, status, told, key] of [
    [{ aud: 'payroll' }, 401, `aud must be "${CLIENT}"`],
    [{ iss: `${provider.issuer}/other` }, 401, 'iss must be'],
    [{ exp: Date.now() / 1000 - 1 }, 401, `the sign-in of ${MAIJA} expired`],
    [{ exp: 1000 }, 401, 'expired at 1970'],
    [{ exp: undefined }, 401, '"exp"'],
    [{}, 401, 'signature', otherKey],
    [{ groups: undefined }, 403, `${MAIJA} is in no group`],
    [{ groups: ['operator', 'rail-all'] }, 403, 'in no group'],
  ]) {
    const answer = await ask('/api/v1/ingest/override', await provider.sign(claims, key), OVERRIDE);
    expect([answer.status, answer.body.detail]).toEqual([status, expect.stringContaining(told)]);
  }
  const { headers } = await fetch(platform.httpUrl);
  expect(headers.get('content-security-policy')).toContain(`connect-src 'self' ${provider.issuer};`);
});

it('lets nobody choose the name in the log', async () => {
  const [all, token] = [await platform.collect('all'), await provider.sign({})];
  expect((await ask('/api/v1/ingest/override?sender=ville', token, OVERRIDE)).status).toBe(403);
  for (const [kind, message, sender] of [
    ['override', OVERRIDE, 'ville'],
    ['timetable', TRAIN, MAIJA],
    ['timetable', TRAIN, 'kulkutie-repair'],
  ])
    expect(await platform.send(kind, message, { sender })).toMatchObject([
      { errors: [{ code: 'NOT_ALLOWED' }] },
    ]);

  await ask('/api/v1/ingest/override', token, { ...OVERRIDE, author: 'ville' });
  const logged = await waitFor(() => all.events.find(({ type }) => type.includes('override')));
  expect(logged.data.author).toBe(MAIJA);
  const repair = await ask('/api/v1/ingest/timetable?sender=kulkutie-repair', token, {
    ...TRAIN,
    trainType: 'S',
  });
  const [{ id, status }] = repair.body.results;
  expect(status).toBe('accepted');
  await waitFor(async () =>
    JSON.stringify((await ask(`/api/v1/events/${id}`, token)).body).includes(`kulkutie-repair--${MAIJA}`),
  );
});

it("refuses the platform's own token once it has expired, and takes the renewed one", async () => {
  const { token } = await guard.access(
    'add',
    'token',
    'brief',
    '--role',
    'reader',
    '--expires-days',
    '0.000001',
  );
  const detailOf = async (secret) => (await ask('/api/v1/status', secret)).body.detail;
  await waitFor(async () => /"brief" expired at .*access renew token brief/.test(await detailOf(token)));
  const renewed = await guard.access('renew', 'token', 'brief');
  await waitFor(async () => (await ask('/api/v1/status', renewed.token)).status === 200);
  expect((await ask('/api/v1/status', token)).status).toBe(401);
});

it('signs in on the command line, which then needs no key, and the log names the person', async () => {
  const override = ['override', '21', TRAIN.departureDate, 'TPE', '--track', '7', '--reason', 'Snow'];
  expect(await platform.cli([...override, '--sender', 'ville'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('run `kulkutie login`'),
  });

  const erase = ['erase', 'before', '2020-01-01', '--reason', 'Old'];
  for (const command of [erase, ['archive', join(folder, 'archive'), '--before', '2020-01-01']])
    expect(await platform.cli(command, { env: { KULKUTIE_OIDC_ISSUER: 'none' } })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('run `kulkutie login`'),
    });
  const own = ['--access', join(folder, 'own', 'access.json')];
  await runCli(['access', 'init', ...own]);
  const forged = (await runCli(['access', 'add', 'token', 'ville', '--role', 'operator', ...own])).stdout;
  expect(
    await platform.cli(erase, { env: { KULKUTIE_ACCESS: own[1], KULKUTIE_TOKEN: forged } }),
  ).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('the token is not known'),
  });
  expect((await platform.cli(erase, { env: { KULKUTIE_TOKEN: guard.tokens.operator } })).code).toBe(0);

  const laptop = { env: { KULKUTIE_API_URL: platform.httpUrl, XDG_CONFIG_HOME: folder }, cwd: folder };
  const login = startCli(['login'], laptop);
  const tab = (await openTab(browser, provider.issuer)).page;
  await tab.goto(await waitFor(() => /Open (\S+)/.exec(login.output.stderr)?.[1]));
  await tab.getByRole('button', { name: 'Confirm' }).click();
  await typeUser(tab, 'maija');
  expect((await login.ended).stdout).toContain(`Signed in as ${MAIJA}`);
  const file = join(folder, 'kulkutie', 'login.json');
  expect(statSync(file).mode & 0o777).toBe(0o600);

  writeFileSync(
    file,
    JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), token: 'o.l.d', renewAt: 0 }),
  );
  expect(await runCli(override, laptop)).toMatchObject({ code: 0, stderr: '' });
  writeFileSync(
    join(folder, 'rules.yaml'),
    'destinations:\n  miku:\n    rules:\n      - kind: trackchange\n',
  );
  writeFileSync(join(folder, 'same.jsonata'), '$');
  const results = await Promise.all([
    runCli(['sender', 'pause', 'esko'], laptop),
    runCli(['sender', 'trial', 'mipro'], laptop),
    runCli(['rules', 'apply', 'rules.yaml'], laptop),
    runCli(['mapping', 'apply', 'mipro', 'routeset', 'same.jsonata'], laptop),
    platform.cli(['erase', 'before', new Date().toISOString(), '--reason', 'Request 1']),
    platform.cli(['access', 'remove', 'token', 'hall']),
  ]);
  expect(results).toMatchObject(results.map(() => ({ code: 0 })));
  const named = async () => {
    const { stdout } = await platform.cli(['export', '-']);
    const lines = stdout.split('\n').filter((line) => line.includes(MAIJA));
    return [...new Set(lines.map((line) => /kulkutie\.(\w+)\.v\d/.exec(line)[1]))].sort();
  };
  await waitFor(async () => (await named()).includes('access'));
  expect(await named()).toEqual(
    expect.arrayContaining(['erasure', 'mapping', 'override', 'pause', 'rules', 'trial']),
  );

  expect(await runCli(['logout'], laptop)).toEqual({ code: 0, stdout: 'Signed out.\n', stderr: '' });
  expect(provider.revoked).toContain('abc');
  expect((await runCli(['sender', 'resume', 'esko'], laptop)).code).toBe(2);
  const withToken = { env: { KULKUTIE_TOKEN: guard.tokens.operator } };
  expect((await platform.cli(['sender', 'resume', 'esko'], withToken)).code).toBe(0);
});

it('tells a person with no role so, and lets another sign in at the same desk', async () => {
  await signIn('guest');
  await alert('none of your groups may use the console');
  expect(await violationsOf(page)).toEqual([]);
  await page.getByRole('button', { name: 'Sign out guest' }).click();
  await waitFor(() => provider.revoked.includes('u3'));
  provider.tokenSeconds = 4;
  await signIn('maija');
  await button(`Sign out ${MAIJA}`).waitFor();
  expect(page.url()).toBe(`${platform.httpUrl}/desk`);
});

it('renews a sign-in under an open dialog, and asks for a new one when it cannot', async () => {
  await page.getByRole('button', { name: 'Release' }).first().click();
  const before = provider.renewals;
  const stream = await fetch(`${platform.httpUrl}/api/v1/live`, {
    headers: { authorization: `Bearer ${await provider.sign({ exp: Date.now() / 1000 + 3 })}` },
  });
  expect(stream.status).toBe(200);
  // It ends only because its token has expired.
  await stream.text().catch(() => undefined);
  expect(provider.renewals).toBeGreaterThan(before);
  await page.getByRole('dialog').getByRole('button', { name: 'Release' }).click();
  await page.goto('/track-changes');
  await page.getByText(`released by ${MAIJA}`).waitFor();

  provider.isDown = true;
  await alert('Your sign-in has expired');
  expect(await page.getByText('released by').count()).toBe(0);
  expect(mishaps.filter((mishap) => !mishap.startsWith(`request: ${provider.issuer}/`))).toEqual([]);
});
