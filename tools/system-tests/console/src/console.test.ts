import { readFileSync } from 'node:fs';
import { helsinkiClock } from '@kulkutie/basics';
import { packageFile } from '@kulkutie/settings';
import { buildTimetable } from '@kulkutie/simulator';
import { removeFolder, startPlatform, tempFolder, waitFor } from '@kulkutie/testing';
import { openTab, signIn, startAccess, startBrowser, violationsOf } from './browser.fixture';

const HOSTILE = '<img src="x" onerror="alert(1)"><script>alert(2)</script>';
const DEPARTS = Date.now() + 30 * 60_000;

const example = (name) => readFileSync(packageFile('examples', name), 'utf8');
const timetableOf = (trainNumber, departsAt, track) =>
  buildTimetable({
    trainNumber,
    departsAt,
    stops: ['HKI', 'PSL', 'TPE'].map((station) => ({ station, track })),
  });
/** To Pasila track 5. */
const routeXml = ({ trainNumber, departureDate }, setAt) =>
  example('route-set.xml')
    .replace(/(?<=<TimeStamp>)[^<]*/, new Date(setAt).toISOString())
    .replace(/(?<=<TrainNumber>)[^<]*/, trainNumber)
    .replace(/(?<=<DepartureDate>)[^<]*/, departureDate);

const TIMETABLE = timetableOf('27', DEPARTS, '4');
const TRAIN_PAGE = `/trains/${TIMETABLE.departureDate}/27`;
const ROUTE_XML = routeXml(TIMETABLE, DEPARTS);
const WORK = JSON.parse(example('tampere-track-work.json'));

let folder, access, tokens, platform, browser, page, screen, mishaps;

const heading = (name) => page.getByRole('heading', { name, level: 1, exact: true }).waitFor();
const panel = (name) => page.getByRole('region', { name, exact: true });
const mode = (name) => panel('Time').getByRole('status').getByText(name, { exact: true }).waitFor();
const section = (name) => page.getByRole('navigation').getByRole('link', { name }).click();
const button = (name) => page.getByRole('button', { name, exact: true });
const staleWarning = () => screen.getByRole('alert').getByText('may be out of date');
const expectAccessible = async () => expect(await violationsOf(page)).toEqual([]);

async function search(text) {
  await page.getByRole('searchbox', { name: /^Search for/ }).fill(text);
  await page.keyboard.press('Enter');
}

async function accept(kind, payload, options) {
  const verdicts = await platform.send(kind, payload, options);
  expect(verdicts.flatMap(({ errors }) => errors)).toEqual([]);
}

beforeAll(async () => {
  folder = tempFolder();
  const guard = await startAccess(folder, { reader: 'on-call', operator: 'maija', sender: 'adapter' });
  ({ access, tokens } = guard);
  platform = await startPlatform({ env: guard.env });
  browser = await startBrowser();
  ({ page, mishaps } = await openTab(browser, platform.httpUrl));
}, 180_000);

afterEach(() => expect(mishaps.splice(0)).toEqual([]));

afterAll(async () => {
  await browser?.close();
  await platform?.stop();
  removeFolder(folder);
});

// The tests follow one operator through one shift, so each builds on those before it.

it('asks for a token, and says what is wrong with one', async () => {
  await page.goto('/');
  await signIn(page, 'kt_mistyped');
  await page.getByText('does not know that token').waitFor();
  await expectAccessible();
  await signIn(page, 'kt_mistyped');
  await page.getByText('does not know that token').waitFor();
  await signIn(page, 'x'.repeat(20_000));
  await page.getByText('too long to be a token').waitFor();
  await signIn(page, tokens.sender);
  await page.getByText('may only send messages').waitFor();
  await signIn(page, tokens.reader);
  await mode('Live');
});

it('says what to do next on an empty platform', async () => {
  await panel('CTC systems').getByText('kulkutie send routeset FILE').waitFor();
  await waitFor(async () => (await panel('Pipeline').locator('.service.working').count()) === 6);
  await expectAccessible();
});

it('shows a track change on the station board as it happens, in Helsinki time', async () => {
  await accept('stations', example('stations.json'));
  await accept('timetable', TIMETABLE);
  await section('Stations');
  await page.getByRole('link', { name: 'Pasila' }).click();
  const row = panel('Station display').getByRole('row', { name: /Train 27/ });
  await row.waitFor();
  const departs = helsinkiClock(DEPARTS + 6 * 60_000).slice(11, 16);
  expect(await row.getByRole('cell').allTextContents()).toEqual([departs, 'Train 27', 'Tampere', '4']);

  await accept('routeset', ROUTE_XML, { sender: 'esko', msgId: 'esko-1201' });
  await row.getByRole('link', { name: 'Track changed from 4 to 5' }).waitFor();
  expect(await page.locator('.stay title').allTextContents()).toEqual([
    expect.stringContaining('Train 27 was planned for track 4'),
    expect.stringContaining('Train 27 changed to track 5'),
  ]);
  await expectAccessible();
});

it('keeps a late train on the board when its track changes', async () => {
  const late = timetableOf('9', Date.now() - 11 * 60_000, '3');
  await accept('timetable', late);
  await accept('routeset', routeXml(late, Date.now()).replace('1201', '1200').replace('ID>5<', 'ID>6<'));
  await panel('Station display').getByRole('link', { name: 'Track changed from 3 to 6' }).waitFor();
});

it('leads in one click from a track change to its route set, the original XML and who got it', async () => {
  await panel('Station display').getByRole('link', { name: 'Track changed from 4 to 5' }).click();
  await heading('Route set');
  expect(await page.getByRole('group', { name: 'The message as it was sent' }).textContent()).toBe(ROUTE_XML);
  const told = await panel('Who got it').getByRole('rowheader').allTextContents();
  expect(told).toEqual(expect.arrayContaining(['all', 'liike', 'miku', 'traveller']));
  await expectAccessible();
});

it('shows a train run with its stops, its route as a strip, and the audit timeline', async () => {
  await page.getByRole('link', { name: 'Train 27', exact: true }).click();
  await panel('Audit timeline').getByRole('link', { name: 'Track change', exact: true }).waitFor();
  expect(new URL(page.url()).pathname).toBe(TRAIN_PAGE);
  expect(await panel('Stops').getByRole('rowheader').allInnerTexts()).toEqual([
    'Helsinki',
    'Pasila',
    'Tampere',
  ]);
  expect(await panel('Routes').locator('.section').allTextContents()).toEqual(['E201', 'V002', '418', '005']);
  await expectAccessible();
});

it('sets every page to a past moment, says so, and comes back', async () => {
  await panel('Audit timeline').locator('time').first().click();
  await mode('Past');
  await page.getByText('No route has been set').waitFor();
  await page.getByRole('link', { name: 'Pasila' }).click();
  const track = panel('Station display').locator('.track');
  expect([await track.textContent(), await page.title()]).toEqual(['4', 'Past · Pasila · Kulkutie']);
  await expectAccessible();

  await page.getByRole('link', { name: 'Passenger display (live)' }).waitFor();
  await page.getByRole('button', { name: 'Back to live' }).click();
  await track.getByText('5').waitFor();
  await page.locator('main:focus').waitFor();
  await page.getByLabel('Moment to show').fill('15.7.2020 6.53');
  await page.keyboard.press('Enter');
  await mode('Past');
  expect(new URL(page.url()).search).toBe('?asOf=2020-07-15T03:53:00Z');
  await panel('Time')
    .getByText(/Nothing was known at this moment. The log begins on/)
    .waitFor();
  await page.getByRole('button', { name: 'Back to live' }).click();
});

it('keeps the step buttons in their place, and takes no future moment for a past one', async () => {
  await page.goto('/stations/PSL?asOf=2099-01-01T12:00');
  await panel('Time').getByText('was yet to come').waitFor();
  await mode('Live');
  const place = await button('−1 h').boundingBox();
  await button('−1 h').click();
  await mode('Past');
  expect(await button('−1 h').boundingBox()).toEqual(place);
  await button('Back to live').click();
});

it('shows the same board for this second as live, and leads on to later calls', async () => {
  const board = panel('Station display').locator('tbody');
  const text = async () => {
    // The stations' names come in an answer of their own.
    await board.getByText('Tampere').first().waitFor();
    return board.innerText();
  };
  const live = await text();
  await page.goto(`/stations/PSL?asOf=${new Date().toISOString()}`);
  await mode('Past');
  expect(await text()).toBe(live);
  await button('Back to live').click();
  await page.getByRole('link', { name: 'Later calls' }).click();
  await page.getByRole('link', { name: 'Show the next calls' }).click();
});

it("marks a withdrawn track and leads to the route that gave it, and shows an operator's word", async () => {
  const row = panel('Station display').getByRole('row', { name: /Train 27/ });
  await accept(
    'routeset',
    routeXml(TIMETABLE, DEPARTS + 1000)
      .replace('1201', '1202')
      .replace('>T<', '>C<'),
  );
  await row.getByRole('img', { name: 'withdrawn' }).waitFor();
  const [{ id }] = await platform.send('routeset', ROUTE_XML, { sender: 'esko' });
  await row.locator(`a[href="/events/${id}"]`).waitFor();

  const call = { trainNumber: '27', departureDate: TIMETABLE.departureDate, stationCode: 'PSL' };
  const data = { ...call, action: 'HIDE', reason: 'Waiting for traffic control' };
  await page.request.post('/api/v1/ingest/override', {
    data,
    headers: { Authorization: `Bearer ${tokens.operator}` },
  });
  await row.getByText('Track to be announced').waitFor();
  await row.getByRole('link', { name: 'Train 27' }).click();
  await panel('Stops').getByText('Hidden by an operator').waitFor();
  await panel('Audit timeline').getByText('maija hid the track of train 27 at PSL').waitFor();
  await expectAccessible();
});

it('lists, maps and takes apart a notification, with its conflict and what a version changed', async () => {
  await accept('elements', example('elements.csv'));
  await accept('trackwork', WORK);
  await accept('restriction', example('restriction.json'));
  await accept('routeset', example('tampere-route.json'));
  await accept('trackwork', { ...WORK, version: 2, state: 'FINISHED', modified: '2020-07-15T09:00:00Z' });
  await section('Notifications');
  // The restriction is still SENT, but its time ran out in 2020.
  await panel('0 notifications').waitFor();
  await page.getByLabel('State').selectOption('Any');
  await panel('2 notifications').getByText('Finished').waitFor();
  await page.locator('.map .mark.several').click();
  expect(await panel('Map').getByRole('status').getByRole('link').allTextContents()).toEqual([
    'RT1001',
    'LR2001',
  ]);
  await expectAccessible();

  await page.getByLabel('Number, place').fill('rt 1001 V0041');
  await panel('1 notification').getByRole('link', { name: 'RT1001' }).click();
  await panel('Routes set through it').getByText('TPE V0041').waitFor();
  await panel('What it hits').getByText('It hits 0 live routes').waitFor();
  expect(await page.locator('.tree').innerText()).toMatch(
    /Work part 1 Track circuit measurement[^]*Element range TPE V0070 – TPE V0060[^]*Specifier TPE B008/,
  );
  const state = panel('From version 1 to 2').getByRole('row', { name: /^state/ });
  expect(await state.getByRole('cell').allTextContents()).toEqual(['ACTIVE', 'FINISHED']);
  await expectAccessible();
});

it('groups rejections by sender and cause, and marks the faulty field', async () => {
  const faulty = (id) => ROUTE_XML.replace('>T<', '>X<').replace('1201', id);
  for (const id of ['1', '2']) await platform.send('routeset', faulty(id), { sender: 'mipro' });
  await section('Rejections');
  await panel('mipro')
    .getByRole('link', { name: /^2 ERR1 routeType/ })
    .waitFor();
  expect(await panel('Original message').locator('mark').textContent()).toBe('<RouteType>X</RouteType>');
  await expectAccessible();

  await platform.send('routeset', faulty('3'), { sender: 'mipro' });
  await panel('From mipro for this cause').getByText('Route set 3').waitFor();
  expect(await panel('Original message').locator('pre').textContent()).toBe(faulty('2'));

  for (const id of '456789') await platform.send('routeset', faulty(id), { sender: 'mipro' });
  const cases = panel('From mipro for this cause');
  await cases.getByRole('link', { name: 'Older' }).click();
  await cases.getByText('Route set 1').waitFor();
  expect(await cases.getByRole('listitem').count()).toBe(1);
  expect(await page.evaluate(() => document.activeElement.tagName)).not.toBe('BODY');
  await button('−1 h').click();
  await mode('Past');
  expect(new URL(page.url()).searchParams.has('before')).toBe(false);
  await button('Back to live').click();
});

it('says that a station is unknown', async () => {
  await page.goto('/stations/xyz');
  await page.getByText('The station XYZ is unknown').waitFor();
});

it('gives a pasted message its verdict and destinations, and sends nothing', async () => {
  const check = async (text) => {
    await page.getByLabel('Message, as').fill(text);
    await page.getByRole('button', { name: 'Check', exact: true }).click();
  };
  const unsent = ROUTE_XML.replace('1201', '7777');
  await section('Check');
  await check(unsent);
  await page.getByText('Would go to miku by the rule train routes to commercial tracks').waitFor();
  await section('Stations');
  await page.goBack();
  await page.getByText('Would go to miku').waitFor();
  expect(await page.getByLabel('Message, as').inputValue()).toContain('7777');
  await page.getByLabel('Message, as').fill('other text');
  await page.getByText('Paste a message and press Check').waitFor();
  await check(unsent.replace('>T<', '>X<'));
  expect(await panel('Message 1').locator('mark').textContent()).toBe('<RouteType>X</RouteType>');
  await expectAccessible();
  expect(await platform.send('routeset', unsent)).toMatchObject([{ status: 'accepted' }]);
});

it('tries a closure against the timetable, and refuses a sender name that sending would', async () => {
  const closure = {
    ...JSON.parse(example('restriction.json')),
    id: '1.2.246.586.7.2.2002',
    voimassaLoppu: null,
    rajoite: { tyyppi: 'CLOSED_FROM_TRAFFIC' },
    kohteet: [{ type: 'WORK', liikennepaikkaId: '1.2.246.586.1.39.119274' }],
  };
  await page.getByLabel('Kind').selectOption('restriction');
  await page.getByLabel('Message, as').fill(JSON.stringify(closure));
  await button('Check').click();
  await panel('Message 1').getByText('Train 27 at Tampere').waitFor();
  await expectAccessible();
  await page.getByLabel('Sender').fill('two words');
  await button('Check').click();
  await page
    .getByRole('main')
    .getByRole('alert')
    .getByText(/sender/)
    .waitFor();
  await page.getByLabel('Message, as').fill('other text');
  await button('Try again').waitFor({ state: 'detached' });
});

it.each([
  [`IC 27 Pasila ${TIMETABLE.departureDate.split('-').reverse().join('.')}`, 'Train 27'],
  ['pasila', 'Pasila'],
  ['RT1001', 'RT1001'],
  ['ESKO 1201', 'Route set'],
])('finds %s by keyboard, at an address of its own', async (text, title) => {
  await page.getByRole('main').focus();
  await page.keyboard.press('/');
  await page.keyboard.type(text);
  await page.keyboard.press('Enter');
  await heading(title);
  await waitFor(async () => (await page.title()) === `${title} · Kulkutie`);
  expect(new URL(page.url()).pathname).not.toBe('/search');
});

it('keeps hostile text as text', async () => {
  await accept('trackwork', { ...WORK, id: '1.2.246.586.7.1.666', description: HOSTILE });
  await platform.send('routeset', HOSTILE, { sender: 'hostile' });
  const expectText = async (place) => {
    await place.getByText(HOSTILE).first().waitFor();
    expect(await page.locator('main img, main script').count()).toBe(0);
  };
  await search('RT666');
  await expectText(panel('What and where'));
  await section('Notifications');
  await expectText(page.getByRole('table'));
  await section('Rejections');
  await panel('hostile').getByRole('link').first().click();
  await expectText(panel('Original message'));
  await search(HOSTILE);
  await heading('Search');
  await expectText(page.getByRole('main'));
});

it('is under a policy that stops a script that got into the page', async () => {
  const ran = await page.evaluate(() => {
    try {
      document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' }));
    } catch {
      // Trusted Types refuse the text before the script exists.
    }
    return 'ran' in window;
  });
  expect(ran).toBe(false);
  await waitFor(() => mishaps.length);
  expect(mishaps.splice(0)).toEqual([expect.stringMatching(/^policy: /)]);
});

it('fits a phone, and is accessible in the dark', async () => {
  await page.setViewportSize({ width: 320, height: 740 });
  await page.emulateMedia({ colorScheme: 'dark' });
  for (const [path, lastToLoad] of [
    [TRAIN_PAGE, '.timeline'],
    ['/stations/PSL', '.track-chart'],
    ['/notifications/RT1001', '.map .mark'],
    ['/rejections', '.original'],
    ['/', '.feed'],
  ]) {
    await page.goto(path);
    await page.locator(lastToLoad).first().waitFor();
    expect([path, await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([path, 320]);
    const tracks = await page.locator('.display .shown-track').all();
    for (const { x, width } of await Promise.all(tracks.map((track) => track.boundingBox())))
      expect(x + width).toBeLessThan(310);
    await expectAccessible();
  }
});

it('takes the keyboard and a phone to the fault of a chosen cause', async () => {
  await page.goto('/rejections');
  await panel('hostile').getByRole('link').first().focus();
  await page.keyboard.press('Enter');
  await page.locator('.goal:focus').getByText(HOSTILE).first().waitFor();
  const { y } = await panel('Original message').boundingBox();
  expect([y > 0, y < 370]).toEqual([true, true]);
});

it('is live on no page while NATS is down, and says so on the first screen and to passengers', async () => {
  screen = await page.context().newPage();
  await screen.goto(
    `/screen/PSL#token=${(await access('add', 'token', 'display', '--role', 'screen')).token}`,
  );
  await screen.getByText('Train 27').waitFor();
  await page.goto('/');
  await mode('Live');
  const nats = platform.pidOf('nats-server');
  process.kill(nats, 'SIGSTOP');
  try {
    await panel('Time').getByText('NATS is down').waitFor();
    expect(await page.locator('.service.working').count()).toBe(0);
    await panel('CTC systems').getByText('Unknown').first().waitFor();
    const { y, height } = await page.getByRole('list', { name: 'What is wrong' }).boundingBox();
    expect(y + height).toBeLessThan(740);
    for (const name of [
      'Stations',
      'Track changes',
      'Conflicts',
      'Notifications',
      'Rejections',
      'Check',
      'Overview',
    ]) {
      await section(name);
      expect([name, await panel('Time').getByRole('status').textContent()]).toEqual([name, 'Degraded']);
    }
    await staleWarning().waitFor();
  } finally {
    process.kill(nats, 'SIGCONT');
  }
  await mode('Live');
  await staleWarning().waitFor({ state: 'detached' });
});

it('says when it is disconnected, and catches up by itself', async () => {
  // The line stays cut until the test has looked, however soon api is back.
  await page.route('**/api/v1/**', (route) => route.abort());
  await Promise.all([staleWarning().waitFor(), platform.kill('api')]);
  await mode('Disconnected');
  expect(await panel('Time').getByRole('alert').textContent()).toMatch(/what was known at .*kulkutie status/);
  expect(await page.locator('.service.working').count()).toBe(0);
  await accept('routeset', ROUTE_XML.replace('ESKO', 'MIPRO'));
  await page.unrouteAll();
  await mode('Live');
  await panel('CTC systems').getByText('MIPRO').waitFor();
  await staleWarning().waitFor({ state: 'detached' });
});

it('asks for a token again when its own is withdrawn, also on a past page', async () => {
  await page.goto('/stations?asOf=2020-07-15T06:53');
  await mode('Past');
  await access('renew', 'token', 'on-call', '--overlap-hours', '0');
  await page.getByText('does not know that token').waitFor();
  expect(await page.getByRole('navigation').count()).toBe(0);
});
