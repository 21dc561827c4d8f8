import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { parse } from 'csv-parse/sync';
import { packageFile } from '@kulkutie/settings';
import { eventually, sharedData, startPlatform, waitFor, withSharedData } from '@kulkutie/testing';
import { call, exampleBytes, listen, numberedRoute, oneTo } from '@kulkutie/system-fixtures';

const MIB = 1024 * 1024;
const RUN = '2026-03-02/27';
const WORK = '1.2.246.586.7.1.1001';
const EVER = 'start=2000-01-01&end=2100-01-01';
const takenOf = (query, { parameters = [] }) =>
  `?${new URLSearchParams([...new URLSearchParams(query)].filter(([key]) => parameters.some(({ name }) => name === key)))}`;

let platform, healthAtStart, beforeRoute, routeId, restrictionId;
const api = (path, options?) => call(platform.httpUrl, path, options);
const get = async (path) => (await api(path)).body;
const post = (kind, body, headers?) => api(`ingest/${kind}`, { body, headers });
const statusesOf = ({ body }) => body.results.map(({ status }) => status);
/** A slow machine may answer 202, and then the same message again gives the verdict's ID. */
const ingest = (kind, body) => waitFor(async () => (await post(kind, body)).body.results[0]);

beforeAll(async () => {
  platform = await startPlatform();
  healthAtStart = await waitFor(async () => (await get('/health')).notes.join());
  await ingest('stations', exampleBytes('stations.json'));
  await ingest('elements', exampleBytes('elements.csv'));
  await ingest('timetable', exampleBytes('timetable.json'));
  await ingest('trackwork', exampleBytes('tampere-track-work.json'));
  await ingest('restriction', exampleBytes('restriction.json'));
  restrictionId = (await get('notifications?kind=restriction')).notifications[0].notification.id;
  beforeRoute = new Date().toISOString();
  await ingest('routeset', exampleBytes('tampere-route.json'));
  await ingest('routeset', exampleBytes('route-set-faulty.json'));
  routeId = (await ingest('routeset', exampleBytes('route-set.xml'))).id;
  await waitFor(async () => (await get('conflicts')).length && (await get(`track-changes/${RUN}`)).length);
}, 180_000);
afterAll(() => platform?.stop());

describe('reads', () => {
  it('give the track change, and nothing as of a time before its route', async () => {
    expect(await get(`track-changes/${RUN}`)).toMatchObject([
      { change: 'CHANGED', track: '5', causedBy: routeId },
    ]);
    expect(await get(`track-changes/${RUN}?asOf=${beforeRoute}`)).toEqual([]);
    expect(await get(`routesets/${RUN}?asOf=${beforeRoute}`)).toEqual([]);
  });

  it("give route sets in Digitraffic's form", async () => {
    const expected = {
      version: expect.any(Number),
      messageTime: '2026-03-02T06:25:10.000Z',
      trainNumber: '27',
      departureDate: '2026-03-02',
      routeType: 'T',
      clientSystem: 'ESKO',
      messageId: '1201',
      routesections: [
        { sectionId: 'E201', stationCode: 'HKI' },
        { sectionId: 'V002' },
        { sectionId: '418' },
        { sectionId: '005', stationCode: 'PSL', commercialTrackId: '5' },
      ],
    };
    expect(await get('routesets/2026-03-02/0027')).toEqual([expected]);
    expect(await get('routesets/station/hki/2026-03-02')).toEqual([expected]);
  });

  it('page by their Link header, missing nothing', async () => {
    await ingest(
      'routeset',
      oneTo(5).map((id) => numberedRoute(id)),
    );
    const versions = [];
    for (let path = '/api/v1/routesets?version=0&limit=2'; path;) {
      const { body, headers } = await api(path);
      versions.push(...body.map(({ version }) => version));
      path = /<(.+)>; rel="next"/.exec(headers.link)?.[1];
    }
    expect(versions.length).toBeGreaterThanOrEqual(7);
    expect(versions).toEqual(oneTo((await get('routesets'))[0].version));
  });

  it.each([
    ['trackwork', () => `trackwork-notifications.json?${EVER}`],
    ['trackwork', () => `trackwork-notifications/${WORK}`],
    ['trackwork', () => 'trackwork-notifications/RT1001/latest.json?schema=true'],
    ['restriction', () => `trafficrestriction-notifications.json?${EVER}`],
  ])('give a %s that is a duplicate when it is sent back in (%#)', async (kind, path) => {
    expect(await ingest(kind, await get(path()))).toMatchObject({ status: 'duplicate' });
  });

  withSharedData(
    it,
    'ruma/track-work.json',
    'ruma/traffic-restriction.json',
  )("give RUMA's real notifications back as duplicates", async () => {
    for (const [kind, file, path] of [
      ['trackwork', 'track-work', 'trackwork'],
      ['restriction', 'traffic-restriction', 'trafficrestriction'],
    ]) {
      const { id } = await ingest(kind, readFileSync(sharedData(`ruma/${file}.json`)));
      const { data } = await get(`events/${id}`);
      for (const schema of [false, true]) {
        const answer = await get(`${path}-notifications/${data.id}/${data.version}?schema=${schema}`);
        expect(await ingest(kind, answer)).toMatchObject({ status: 'duplicate', id });
      }
    }
  });

  it.each([
    ['routesets/2026-13-01/27', 400, 'date is "2026-13-01"'],
    ['routesets?version=x', 400, 'version is "x"'],
    ['routesets?asof=2026-01-01', 400, 'write asOf'],
    ['routesets?limit=1&limit=2', 400, 'more than once'],
    ['rejections?from=2026-02-01&to=2026-01-01', 400, 'to is before from'],
    ['rejections?limit=2501', 400, 'limit is 2501; it must be a whole number from 1 to 2500'],
    ['notifications?ended=maybe', 400, 'it must be true or false'],
    ['stations/Pasila/board', 400, 'station is "PASILA"; it must be 1 to 4'],
    ['report?format=html', 400, 'one of json, csv, text'],
    ['rejections?before=nothing', 400, 'before is "nothing"'],
    ['trackwork-notifications.json?state=LOST', 400, 'each one of DRAFT'],
    ['stations/%E0/board', 400, 'escape'],
    [`events/${'x'.repeat(300)}`, 400, 'at most 256'],
    ['train-runs/2026-03-02/999', 404, 'train 999'],
    ['no-such-route', 404, '/docs'],
  ])('refuse a bad request as a problem (%#)', async (path, status, detail) => {
    expect(await api(path)).toMatchObject({
      status,
      headers: { 'content-type': expect.stringContaining('application/problem+json') },
      body: { status, detail: expect.stringContaining(detail) },
    });
  });

  it('are compressed', async () => {
    const response = await fetch(`${platform.httpUrl}/api/v1/audit/trains/${RUN}?originals=true`);
    expect(response.headers.get('content-encoding')).toBe('gzip');
    expect((await response.json()).title).toBe('Train 27 on 2026-03-02');
  });

  it('each answer as the OpenAPI document says, with something in them', async () => {
    await ingest('override', exampleBytes('override.json'));
    await waitFor(async () => (await get(`track-changes/${RUN}`)).length === 2);
    await platform.cli(['sender', 'trial', 'newcomer']);
    const document = await get('/docs/openapi.json');
    const ajv = addFormats(new Ajv({ strict: false })).addSchema(document, 'api');
    const { callId } = (await get(`train-runs/${RUN}`)).calls[1];
    const query = `?${EVER}&q=27&from=2026-03-02&to=2026-03-02`;
    const paths = Object.keys(document.paths).filter(
      (path) => document.paths[path].get && !/(v1|board)\/live|metrics/.test(path),
    );
    expect(paths.length).toBeGreaterThan(35);
    const operations = Object.values(document.paths).flatMap(Object.values);
    expect(operations.filter(({ summary }) => !summary)).toEqual([]);
    for (const path of paths) {
      const id = /trackwork/.test(path) ? WORK : /restriction/.test(path) ? restrictionId : routeId;
      const values = {
        id,
        date: '2026-03-02',
        train: 27,
        station: 'PSL',
        departure_station: 'HKI',
        arrival_station: 'PSL',
        notification: 'RT1001',
        version: 1,
        name: 'all',
        sender: 'newcomer',
        call: encodeURIComponent(callId),
      };
      const url =
        path.replace(/{(\w+)}/g, (_, name) => values[name]) +
        (/notifications|search|stations\//.test(path) ? takenOf(query, document.paths[path].get) : '');
      const { status, body } = await api(url);
      const [{ schema }] = Object.values(document.paths[path].get.responses[200].content);
      ajv.validate({ ...schema, components: document.components }, body);
      // The example's train is not live. digitraffic.test.ts and overrides-and-impact.test.ts have ones that are.
      const isLive = /live-trains|latest|impact/.test(path);
      const size = (
        Array.isArray(body) ? body : (body.entries ?? body.features ?? body.calls ?? body.versions)
      )?.length;
      expect({ path, status, errors: ajv.errors, empty: size === 0 && !isLive }).toEqual({
        path,
        status: 200,
        errors: null,
        empty: false,
      });
    }
    await platform.cli(['sender', 'live', 'newcomer']);
  });
});

describe('input', () => {
  it('answers 200, and 422 with a verdict for each when one is rejected', async () => {
    const good = await post('routeset', numberedRoute(100));
    expect([good.status, statusesOf(good)]).toEqual([200, ['accepted']]);
    const mixed = await post('routeset?sender=mipro', [
      numberedRoute(100),
      numberedRoute(101, { routeType: 'X' }),
      numberedRoute(102),
    ]);
    expect([mixed.status, statusesOf(mixed)]).toEqual([422, ['duplicate', 'rejected', 'accepted']]);
    expect(await get('rejections?sender=mipro&code=err1')).toMatchObject([
      { id: mixed.body.results[1].id, errors: [{ field: 'routeType' }] },
    ]);
  });

  it('splits a body that NATS cannot carry, plain or gzipped, and keeps its order', async () => {
    const padded = (id) => JSON.stringify(numberedRoute(id)).replace('{', `{${' '.repeat(MIB / 2)}`);
    const body = `[${[201, 202, 203, 204].map(padded)}]`;
    const first = await post('routeset', body);
    expect(statusesOf(first)).toEqual(Array(4).fill('accepted'));
    const again = await post('routeset', gzipSync(body), { 'content-encoding': 'gzip' });
    expect(again.body.results).toEqual(
      first.body.results.map((result) => ({ ...result, status: 'duplicate' })),
    );
  });

  it('answers 413 past a limit, and sends nothing', async () => {
    const route = `${JSON.stringify(numberedRoute(300))}\n`;
    const tooMuch = gzipSync(Buffer.concat([Buffer.from(route), Buffer.alloc(64 * MIB, ' ')]), { level: 1 });
    const answers = [
      await post('routeset', route, { 'content-length': 64 * MIB + 1 }),
      await post('routeset', tooMuch, { 'content-encoding': 'gzip' }),
      await post('routeset', route + '{}\n'.repeat(500_000)),
      await post('routeset', numberedRoute(301, { note: 'x'.repeat(MIB) })),
    ];
    expect(answers.map(({ status, body }) => `${status} ${body.detail}`)).toEqual(
      ['64 MiB', '64 MiB', '500000 messages', '1 MiB'].map((limit) =>
        expect.stringMatching(`^413 .*${limit}`),
      ),
    );
    expect(statusesOf(await post('routeset', route))).toEqual(['accepted']);
  });

  it.each([
    ['nonsense', '{}', {}, 400],
    ['routeset?sender=a.b', '{}', {}, 400],
    ['routeset', 'not gzip', { 'content-encoding': 'gzip' }, 400],
    ['routeset', '{}', { 'content-encoding': 'br' }, 415],
    ['routeset', '{}', { 'content-type': 'multipart/form-data; boundary=x' }, 415],
    ['routeset', '', {}, 422],
    ['routeset', '{"cut', { 'content-type': 'application/json' }, 422],
  ])('refuses bad input (%#)', async (kind, body, headers, status) => {
    expect((await post(kind, body, headers)).status).toBe(status);
  });

  it('checks a message without sending it', async () => {
    const { body } = await api('check/routeset', { body: [numberedRoute(400), {}] });
    expect(body.results).toMatchObject([
      {
        status: 'accepted',
        destinations: [{ destination: 'all' }, { destination: 'traveller' }, { destination: 'liike' }],
      },
      { status: 'rejected', text: '{}', destinations: [] },
    ]);
    expect(statusesOf(await post('routeset', numberedRoute(400)))).toEqual(['accepted']);
  });
});

it('streams events, and resumes after Last-Event-ID', async () => {
  const url = `${platform.httpUrl}/api/v1/live?kinds=routeset`;
  const first = await listen(url);
  await ingest('routeset', numberedRoute(500));
  const { sseId } = await waitFor(() => first.events[0]);
  first.stop();
  await ingest('routeset', [numberedRoute(501), {}, numberedRoute(502)]);
  const second = await listen(url, { 'last-event-id': sseId });
  await waitFor(() => second.events.length >= 2);
  second.stop();
  expect([...first.events, ...second.events].map(({ data }) => data.messageId)).toEqual([500, 501, 502]);
  expect((await api('live', { headers: { 'last-event-id': 'unknown' } })).status).toBe(410);
});

describe('on loopback with no access control', () => {
  it.each([
    { origin: 'https://other.example' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script' },
    { 'sec-fetch-site': 'same-site' },
    { host: 'rebound.example', origin: 'http://rebound.example', 'sec-fetch-site': 'same-origin' },
    { host: '127.0.0.1.rebound.example' },
  ])('another origin can neither post nor read: %j', async (headers) => {
    const answers = [
      await post('routeset', numberedRoute(600), headers),
      await api('ingest/routeset', { method: 'OPTIONS', headers }),
      ...(await Promise.all(['routesets', 'live', '/metrics', '/'].map((path) => api(path, { headers })))),
    ];
    expect(answers.map(({ status }) => status)).toEqual(Array(6).fill(403));
    expect(answers.flatMap((answer) => Object.keys(answer.headers)).join()).not.toContain('access-control-');
    expect((await get('audit/messages/600')).entries).toEqual([]);
  });

  it('its own page can, and a link from elsewhere opens', async () => {
    expect(
      (
        await post('routeset', numberedRoute(601), {
          origin: platform.httpUrl,
          'sec-fetch-site': 'same-origin',
        })
      ).status,
    ).toBe(200);
    expect(
      (await api('/docs', { headers: { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' } }))
        .status,
    ).toBe(200);
  });
});

describe('for those on call', () => {
  it('/health says that conflicts cannot be found until a register is loaded, and then what it cannot place', async () => {
    expect(healthAtStart).toMatch(/conflicts cannot be found/i);
    await eventually(async () => {
      const { notes, ...health } = await get('/health');
      expect(health).toMatchObject({ status: 'ok', services: { api: 'working', miku: 'working' } });
      expect(notes.filter((note) => !note.startsWith('the disk '))).toEqual([
        expect.stringMatching(/^the element register cannot place 1 of the 2 /),
      ]);
    });
  });

  it('/metrics has verdicts, and the silence of each CTC system', async () => {
    const metrics = await waitFor(
      async () => /^kulkutie_verdicts_total[^]*/m.exec(await get('/metrics'))?.input,
    );
    expect(metrics).toMatch(/^kulkutie_client_system_silence_seconds{client_system="ESKO"} \d/m);
  });

  it("the console's own paths give its page, or say how to build it", async () => {
    const { status, body } = await api('/stations/PSL', { headers: { accept: 'text/html' } });
    if (existsSync(packageFile('dist', 'console', 'index.html')))
      expect([status, body]).toEqual([200, expect.stringContaining('<html')]);
    else expect(body.detail).toContain('npm run build');
    expect((await api('/assets/..%2F..%2Fapi.js')).status).toBeGreaterThanOrEqual(400);
  });

  it('`kulkutie audit` tells the whole story of a train', async () => {
    await waitFor(async () =>
      (await get(`events/${routeId}`)).deliveries.every(({ status }) => status === 'sent'),
    );
    const { code, stdout } = await platform.cli(['audit', 'train', '27', '2.3.2026']);
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /Timetable of train 27[^]*Train route 1201[^]*sent to miku by rule ".+" of rules version 1[^]*\| <RouteSetMessage/,
    );
    expect(stdout).toMatch(new RegExp(`CHANGED: train 27 at PSL.*\n.*caused by ${routeId}`));
  });

  it('`kulkutie audit` gives the same as JSON, as CSV and over HTTP', async () => {
    const { entries } = await get('audit/notifications/RT1001');
    const printed = async (flag) => (await platform.cli(['audit', 'notification', 'rt1001', flag])).stdout;
    expect(entries.map(({ kind }) => kind)).toEqual(['trackwork', 'routeset', 'conflict']);
    for (const rows of [
      JSON.parse(await printed('--json')).entries,
      parse(await printed('--csv'), { bom: true, columns: true }),
    ]) {
      expect(rows.map(({ id }) => id)).toEqual(entries.map(({ id }) => id));
    }
  });
});
