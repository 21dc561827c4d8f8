import { readFileSync } from 'node:fs';
import { addDays, helsinkiDay } from '@kulkutie/basics';
import { buildTimetable } from '@kulkutie/simulator';
import { call, example } from '@kulkutie/system-fixtures';
import { eventually, removeFolder, startPlatform, tempFolder } from '@kulkutie/testing';
import { openTab, signIn, startAccess, startBrowser, violationsOf } from './browser.fixture';

const NOW = Date.now();
const minutes = (count) => new Date(NOW + count * 60_000).toISOString();
const json = (name) => JSON.parse(example(name));
const timetableOf = (trainNumber, track) =>
  buildTimetable({
    trainNumber,
    departsAt: NOW + 10 * 60_000,
    stops: ['HKI', 'TPE', 'SK'].map((station) => ({ station, track })),
  });
const TRAIN = timetableOf('21', '3');
const { departureDate } = TRAIN;
const WORK = json('tampere-track-work.json');
const PHONE = { width: 320, height: 740 };

let folder, tokens, platform, browser, page, screen, mishaps;

const item = (text) =>
  page.getByRole('region', { name: 'Needs a person' }).getByRole('listitem').filter({ hasText: text });
const button = (name) => page.getByRole('button', { name }).first();
const section = (name) => page.getByRole('navigation').getByRole('link', { name }).click();
const told = (text) => page.getByRole('status').getByText(text).waitFor();
const refusal = (text) => page.getByRole('dialog').getByRole('alert').getByText(text).waitFor();
const line = (train, text) =>
  screen
    .getByRole('row')
    .filter({ hasText: `Train ${train}` })
    .filter({ hasText: text });
const focused = (locator) => locator.evaluate((element) => element === document.activeElement);

async function tabTo(locator) {
  await locator.waitFor();
  for (let presses = 0; !(await focused(locator)); presses++) {
    expect(presses).toBeLessThan(80);
    await page.keyboard.press('Tab');
  }
}

/** A tab character moves on, and a new line confirms. */
async function type(keys) {
  for (const key of keys) await page.keyboard.press({ '\t': 'Tab', '\n': 'Enter' }[key] ?? key);
}

/** Opens an action's dialog, and types into it. */
async function act(name, keys) {
  await tabTo(button(name));
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor();
  await type(keys);
}

async function expectUsable(tab) {
  expect(await violationsOf(tab)).toEqual([]);
  expect(await tab.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
}

const ask = (path, role, body) =>
  call(platform.httpUrl, path, { body, headers: { authorization: `Bearer ${tokens[role]}` } });

async function accept(kind, payload) {
  const verdicts = await platform.send(kind, payload, { sender: 'esko' });
  expect(verdicts.flatMap(({ errors }) => errors)).toEqual([]);
}

beforeAll(async () => {
  folder = tempFolder();
  const guard = await startAccess(folder, { reader: 'on-call', operator: 'maija' });
  ({ tokens } = guard);
  platform = await startPlatform({ env: guard.env, args: ['--public'] });
  browser = await startBrowser();
  const tabs = [await openTab(browser, platform.httpUrl), await openTab(browser, platform.httpUrl)];
  [page, screen] = tabs.map((tab) => tab.page);
  mishaps = () => tabs.flatMap((tab) => tab.mishaps.splice(0));
  await page.setViewportSize(PHONE);

  const late = timetableOf('23', '2');
  late.timeTableRows[2].liveEstimateTime = minutes(30);
  await accept('stations', example('stations.json'));
  await accept('elements', example('elements.csv'));
  await accept('timetable', [TRAIN, late, { ...timetableOf('25', '5'), cancelled: true }]);
  const route = json('tampere-route.json');
  const stationInformation = { ...route.routeEnd.stationInformation, commercialTrackId: '1' };
  const routeEnd = { sectionId: '001', stationInformation };
  await accept('routeset', { ...route, timeStamp: minutes(4), departureDate, routeEnd });
  await accept('trackwork', { ...WORK, modified: minutes(0) });
}, 180_000);

afterEach(() => expect(mishaps()).toEqual([]));

afterAll(async () => {
  await browser?.close();
  await platform?.stop();
  removeFolder(folder);
});

// Each test builds on those before it.

it('shows passengers both tracks, estimates and cancellations, with no token', async () => {
  await screen.goto('/screen/TPE');
  await line(21, /Raidemuutos Spårändring Track change\s*3 → 1/).waitFor();
  await line(23, /~\d\d:\d\d/).waitFor();
  await line(25, /Peruttu Inställt Cancelled$/).waitFor();
  await screen.getByRole('heading', { name: 'Tampere Tammerfors' }).waitFor();
  await expectUsable(screen);

  await screen.goto('/screen/TPE/3');
  await line(21, '3 → 1').waitFor();
  expect(await line(23, '').count()).toBe(0);
});

it('lets a reader look at the desk, but not act', async () => {
  await page.goto('/');
  await signIn(page, tokens.reader);
  await page.getByRole('link', { name: 'The desk' }).click();
  await item(/time stamps of \w+ are \d min ahead/).waitFor();
  expect(await button('Acknowledge').isDisabled()).toBe(true);
  await page.getByText('need a token with the operator role').waitFor();
  await expectUsable(page);
  await button('Sign out').click();
  await signIn(page, tokens.operator);
});

it('acknowledges by keyboard, once and for everyone', async () => {
  await act('Acknowledge', ['Escape']);
  await act('Acknowledge', 'Seen');
  await expectUsable(page);
  await page.keyboard.press('Enter');
  await page.getByText('Acknowledged by maija: Seen').waitFor();
  expect(await button('Acknowledge').count()).toBe(0);

  const { open, acknowledged } = (await ask('hits', 'reader')).body;
  expect([open, acknowledged]).toMatchObject([[], [{ author: 'maija', hit: { trainNumber: '21' } }]]);
  const again = { eventId: acknowledged[0].eventId };
  expect((await ask('ingest/acknowledgement', 'operator', again)).body.results[0].status).toBe('duplicate');

  await page.goto(`/desk?asOf=${new Date(Date.parse(acknowledged[0].recordedAt) - 1).toISOString()}`);
  await page.getByText('Actions are off in a past view').waitFor();
  expect(await button('Acknowledge').isDisabled()).toBe(true);
});

it('overrides by keyboard, shows the cause of a refusal, and the screen follows', async () => {
  await page.goto('/desk');
  await act('Override a track', '219');
  await refusal('nothing has been received about train 219');
  await page.keyboard.press('Backspace');
  await page.getByLabel('Departure date').fill(departureDate);
  await page.getByRole('option', { name: /^Tampere/ }).waitFor({ state: 'attached' });
  await tabTo(page.getByLabel('Stop'));
  await page.keyboard.type('Tam');
  await tabTo(page.getByLabel('New track'));
  await type('4444\tLift\n');
  await refusal(/^Refused: track/);
  await page.getByLabel('New track').fill('4');
  await page.keyboard.press('Enter');
  await item('is shown on track 4. Its route goes to track 1.').waitFor();
  await line(21, '3 → 4').waitFor();

  await act('Change the override', ['ArrowRight', ...'\tAsking\n']);
  await line(21, /Track to be announced\s*–$/).waitFor();
  await item('has its track hidden. Its route goes to track 1.').waitFor();

  await act('Release the override', '');
  const colleagues = {
    trainNumber: '21',
    departureDate,
    stationCode: 'TPE',
    action: 'HIDE',
    reason: 'Still asking',
  };
  await ask('ingest/override', 'operator', colleagues);
  await type('\t\n');
  await refusal('meanwhile maija hid the track of train 21');
  await type(['Escape']);
  await item('Still asking').waitFor();
  await act('Release the override', '\t\n');
  await told('is released, and track 1 is shown');
  await line(21, '3 → 1').waitFor();

  await section('Track changes');
  for (const who of [/· by maija: Lift$/, /· released by maija$/]) await page.getByText(who).waitFor();
  await section('Desk');
});

it('sees a closure coming, moves a train to a free platform, and is told again at its start', async () => {
  await accept('timetable', [timetableOf('27', '3'), timetableOf('29', '3'), timetableOf('31', '4')]);
  const platforms = ['4', '6'].map((name) => ({
    id: `1.2.246.586.1.17.${name}`,
    kind: 'platform',
    station: 'TPE',
    name,
  }));
  await accept('elements', platforms);
  const closure = (version, starts) => ({
    ...json('restriction.json'),
    rajoite: { tyyppi: 'SULJETTU_LIIKENNOINNILTA' },
    version,
    modified: minutes(-1),
    voimassaAlku: starts,
    voimassaLoppu: minutes(600),
  });
  await accept('restriction', closure(1, minutes(9)));
  await item(/Closing.*It hits 2 trains/).waitFor();
  await expectUsable(page);

  await act(/^Move .* 27 at TPE/, '');
  await page.getByRole('radio', { name: 'Track 6', checked: true }).waitFor();
  await page.getByText('4 is taken by train 31').waitFor();
  await expectUsable(page);
  await button('Tell passengers').click();
  await told('train 27 at TPE is set to 6');
  await item(/Closing.*It hits 1 train\./).waitFor();
  await act('Acknowledge LR2001', '\n');
  await item('Closing').waitFor({ state: 'detached' });

  const route = { ...json('tampere-route.json'), trainNumber: '29', departureDate, timeStamp: minutes(0) };
  const stationInformation = { ...route.routeEnd.stationInformation, commercialTrackId: '3' };
  await accept('routeset', { ...route, routeEnd: { sectionId: '003', stationInformation } });
  await accept('restriction', closure(2, new Date(Date.now() + 3000).toISOString()));
  await item(/Closed.*Train 29, on a route/).waitFor();
  expect((await ask('hits', 'reader')).body.open).toContainEqual(expect.objectContaining({ atStart: true }));

  await accept('restriction', { ...closure(3, minutes(0)), state: 'FINISHED' });
  await accept('trackwork', { ...WORK, version: 2, state: 'FINISHED', modified: minutes(0) });
  await item(/Ended.*2 notifications that have ended hit.*Train 29.*LR2001/).waitFor();
  expect(await item(/^Closed/).count()).toBe(0);
  await act('Acknowledge what has ended', '\n');
  await item('Ended').waitFor({ state: 'detached' });
});

it("offers the stops of yesterday's run of a train that is still running", async () => {
  const yesterday = addDays(helsinkiDay(Date.now()), -1);
  const night = timetableOf('273', '2');
  await accept('timetable', { ...night, departureDate: yesterday });
  await act('Override a track', '273');
  await page.getByRole('option', { name: /^Tampere/ }).waitFor({ state: 'attached' });
  await page.getByLabel('Stop').selectOption(`${yesterday}-273-TPE-1`);
  await page.getByLabel('New track').fill('6');
  await page.getByLabel('Reason').fill('Lift');
  await page.keyboard.press('Enter');
  await told('train 273 at TPE is set to 6');
});

it('says of a notification that it cannot be placed, wherever it is shown, until its element comes', async () => {
  const elementId = '1.2.246.586.1.24.777';
  const locations = [{ ...WORK.workParts[0].locations[0], identifierRanges: [{ elementId }] }];
  const part = (partIndex, description) => ({ ...WORK.workParts[0], partIndex, description, locations });
  const work = (version, workParts) => ({ ...WORK, id: '1.2.246.586.7.1.77', version, workParts });
  await accept('trackwork', work(1, [part(1, 'Tamping'), part(2, 'Welding')]));
  const [{ id }] = await platform.send('trackwork', work(2, [part(2, 'Grinding')]));
  const blindSpot = page.getByText('cannot place 1 of 1 notification in force');
  const coverage = page.getByRole('region', { name: 'Register coverage' });
  for (const [path, says] of [
    ['/desk', blindSpot],
    ['/conflicts', blindSpot],
    ['/', blindSpot],
    ['/', coverage.getByText(/^0 of 1Often missing: 24.777$/)],
    ['/notifications', page.getByRole('row', { name: /RT77.*Not placed/ })],
    [`/events/${id}`, page.getByText('Not placed')],
    ['/notifications/RT77', page.getByText('cannot place 1 ID of it, such as 24.777')],
  ]) {
    await page.goto(path);
    await says.waitFor();
  }
  const differences = page.getByRole('region', { name: 'From version 1 to 2' }).getByRole('rowheader');
  expect(await differences.allTextContents()).toEqual([
    'work part 2: description',
    'work part 1 of version 1',
  ]);
  await page.goto('/notifications/RT77?version=99');
  await page.getByText('It has no version 99').waitFor();
  await section('Overview');
  await coverage.getByRole('link', { name: '24.777' }).click();
  await page.getByRole('region', { name: '1 notification' }).getByText('RT77').waitFor();

  await accept('elements', { id: elementId, kind: 'switch', station: 'TPE', name: 'V0777' });
  await page.goto('/');
  await coverage.getByText('1 of 1', { exact: true }).waitFor();
  expect(await blindSpot.count()).toBe(0);
  expect(await page.getByRole('list', { name: 'What is wrong' }).count()).toBe(0);
  const count = (await page.getByText(/^The desk has/).textContent()).match(/\d+ items?/)[0];
  await page.getByRole('link', { name: 'The desk' }).click();
  await page.getByRole('region', { name: 'Needs a person' }).getByText(count, { exact: true }).waitFor();
});

it('finds a restriction by its type or an element, and calls it ended once its time is over', async () => {
  const rajoite = { tyyppi: 'TILAPAINEN_NOPEUSRAJOITUS' };
  await accept('restriction', { ...json('restriction.json'), id: '1.2.246.586.7.2.88', rajoite });
  await page.goto('/notifications?state=any&q=speed+limit');
  await page
    .getByRole('region', { name: '1 notification' })
    .getByRole('row', { name: /LR88.*Ended/ })
    .waitFor();
  await page.getByLabel('Number, place').fill('24.777');
  await page.getByRole('region', { name: '1 notification' }).getByText('RT77').waitFor();

  await page.setViewportSize({ width: 1366, height: 650 });
  const map = page.getByRole('group', { name: 'Map of the stations' });
  await eventually(async () =>
    expect(await map.evaluate((svg) => svg.getBoundingClientRect().bottom)).toBeLessThan(650),
  );
  await page.setViewportSize(PHONE);
});

it('pauses a sender that has not spoken since a restart, and resumes it', async () => {
  await platform.restart();
  await page.goto('/desk');
  await act('Pause esko', '\t\n');
  await item('esko is paused').waitFor();
  await act('Resume esko', '\t\n');
  await item('esko is paused').waitFor({ state: 'detached' });
});

it("overrides from a train's stops, and charts the report", async () => {
  await page.goto(`/trains/${departureDate}/21`);
  await act('Override a track', ['ArrowDown', ...'\t\t9\tLift\n']);
  await told('train 21 at HKI is set to 9');

  await page.goto('/report');
  await page
    .getByRole('region', { name: /^Track changes/ })
    .getByText('Tampere')
    .waitFor();
  await expectUsable(page);
});

it('tries a route on /docs, without a token and with one, and asks no other host', async () => {
  const { page: docs, mishaps } = await openTab(browser, platform.httpUrl);
  const execute = async (answer) => {
    await docs.getByRole('button', { name: 'Execute' }).click();
    await docs.locator('.live-responses-table').getByText(answer).first().waitFor();
  };
  await docs.goto('/docs');
  await docs.getByText('The verdicts and destinations that').click();
  await docs.locator('textarea').fill(example('route-set-faulty.json'));
  await execute('access control is on');
  await docs.getByRole('button', { name: 'Authorize', exact: true }).click();
  await docs.getByLabel('auth-bearer-value').fill(tokens.reader);
  await docs.getByRole('button', { name: 'Apply credentials' }).click();
  await docs.getByRole('button', { name: 'Close', exact: true }).last().click();
  await execute('"rejected"');
  expect(mishaps).toEqual([]);
  await docs.close();
});

it("saves a train's evidence pack", async () => {
  await page.goBack();
  const [download] = await Promise.all([page.waitForEvent('download'), button('Evidence pack').click()]);
  expect(readFileSync(await download.path(), 'utf8')).toContain('kulkutie.acknowledgement.v1');
});
