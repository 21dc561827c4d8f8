import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstream } from '@nats-io/jetstream';
import { helsinkiDay } from '@kulkutie/basics';
import { Sender, subscribe } from '@kulkutie/client';
import { buildRouteSet, buildTimetable } from '@kulkutie/simulator';
import { call, CORE_SERVICES, example, oneTo } from '@kulkutie/system-fixtures';
import { eventually, startPlatform, waitFor } from '@kulkutie/testing';
import { MAPPING, soap } from './mappings.fixture';

const HOUR = 3_600_000;
const stops = ['HKI', 'PSL', 'TKL'].map((station) => ({ station, track: '4' }));
const work = (number, more = {}) => ({
  ...JSON.parse(example('tampere-track-work.json')),
  id: `1.2.246.586.7.1.${number}`,
  ...more,
});
const restriction = (number, from, to) => ({
  ...JSON.parse(example('restriction.json')),
  id: `1.2.246.586.7.2.${number}`,
  voimassaAlku: new Date(Date.now() + from).toISOString(),
  voimassaLoppu: new Date(Date.now() + to).toISOString(),
});
const short = ({ data }) =>
  data.track ? `${data.trainNumber} to ${data.track}` : `${data.id?.split('.').at(-1)} v${data.version}`;
const stateOf = async (name) => (await call(platform.httpUrl, `destinations/${name}/state`)).body;
const ask = async (name, request) =>
  (await platform.nc.request(`kulkutie.state.${name}`, request, { timeout: 10_000 })).json();

async function send(kind, payload) {
  for (const { status, errors } of await platform.send(kind, payload))
    expect({ status, errors }).toEqual({ status: 'accepted', errors: [] });
}

async function applyRules(destinations) {
  const file = join(platform.dataDir, 'new-rules.yaml');
  writeFileSync(file, JSON.stringify({ destinations }));
  expect(await platform.cli(['rules', 'apply', file])).toMatchObject({ code: 0 });
}

let platform;
beforeAll(async () => (platform = await startPlatform({ services: [...CORE_SERVICES, 'miku', 'api'] })));
afterAll(() => platform.stop());

// It comes first, as history is announced only in a log with no timetable of today.
describe('compare', () => {
  const departsAt = Date.parse('2025-02-10T10:00Z');
  const run = (trainNumber) => ({ trainNumber, departureDate: '2025-02-10' });
  const timetable = (trainNumber) => buildTimetable({ trainNumber, departsAt, stops });
  const ended = (trainNumber, track) => ({
    ...timetable(trainNumber),
    version: 2,
    timeTableRows: timetable(trainNumber).timeTableRows.map((row) => ({
      ...row,
      actualTime: row.scheduledTime,
      ...(row.stationShortCode === 'PSL' && { commercialTrack: track }),
    })),
  });
  const compare = async (args, input?) => {
    const period = ['--from', '2025-02-10', '--to', '2025-02-10'];
    return platform.cli(['compare', ...args, ...period], { input });
  };
  const lists = ({ stdout }) => {
    const { from, to, ...rest } = JSON.parse(stdout);
    const line = ({ trainNumber, ours, theirs, reason = '' }) =>
      `${trainNumber} ${ours?.track ?? '-'} ${theirs?.track ?? '-'} ${reason}`.trim();
    return Object.fromEntries(Object.entries(rest).map(([name, list]) => [name, list.map(line).sort()]));
  };
  const csv = (...rows) =>
    ['trainNumber;departureDate;stationCode;track;time']
      .concat(rows.map(([train, track]) => `${train};10.2.2025;PSL;${track};10.2.2025 12.00.40`))
      .join('\r\n');

  beforeAll(async () => {
    await send('timetable', ['1', '2', '3', '4', '5'].map(timetable));
    const route = ([train, track]) => buildRouteSet({ ...run(train), at: departsAt, station: 'PSL', track });
    await send('routeset', ['15', '25', '35', '44'].map(route));
    await (await platform.collect('all')).take(1, ({ data }) => data.change && data.trainNumber === '3');
  });

  it("sets our changes beside a file's, with a reason for each difference", async () => {
    const result = await compare(['-', '--json'], csv('15', '26', '44', '57', '99'));
    expect([result.code, lists(result)]).toEqual([
      1,
      {
        agreed: ['1 5 5'],
        differing: [expect.stringMatching(/^2 5 6 The route gives track 5.* No route.* to track 6/)],
        onlyOurs: ['3 5 - The route gives track 5, and track 4 was shown.'],
        onlyTheirs: [
          '4 - 4 Track 4 is already shown.',
          expect.stringMatching(/^5 - 7 No route/),
          expect.stringMatching(/^9 - 9 No timetable/),
        ],
      },
    ]);
    const same = await compare(['-'], csv('15', '25', '35'));
    expect([same.code, same.stdout]).toEqual([
      0,
      expect.stringMatching(/3 agreed[^]*40 s earlier at the median/),
    ]);
  });

  it("with no file, sets our routes beside the timetable's last tracks, for calls that are over", async () => {
    const later = { ...run('3'), at: departsAt + 5000, station: 'PSL', track: '6' };
    await send('routeset', buildRouteSet(later));
    await send(
      'timetable',
      ['15', '26', '35', '44', '57'].map(([train, track]) => ended(train, track)),
    );
    await eventually(async () =>
      expect(lists(await compare(['--json']))).toEqual({
        agreed: ['1 5 5', '4 4 4'],
        differing: [
          expect.stringMatching(/^2 5 6 .*No route to track 6/),
          '3 6 5 The route gives track 6, and track 5 was shown. An earlier route gave track 5.',
        ],
        onlyOurs: [],
        onlyTheirs: ['5 - 7 No route to track 7 was received.'],
      }),
    );
  });

  it('does not pass with nothing to compare', async () => {
    expect(await platform.cli(['compare', '--from', '2020-01-01', '--to', '2020-01-01'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('nothing to compare'),
    });
  });
});

describe("a destination's state", () => {
  beforeAll(async () => {
    for (const [trainNumber, departsAt] of [
      ['27', Date.now() + HOUR],
      ['28', Date.now() - 3 * HOUR],
    ]) {
      const timetable = buildTimetable({ trainNumber, departsAt, stops });
      const route = (track, index) =>
        buildRouteSet({ ...timetable, at: Math.min(departsAt, Date.now()) + index, station: 'PSL', track });
      await send('timetable', timetable);
      await send('routeset', ['5', '6'].map(route));
    }
    await (await platform.collect('all')).take(4, ({ data }) => data.change && Number(data.trainNumber) > 20);
    await send('trackwork', [work(1), work(1, { version: 3 }), work(1, { version: 2 })]);
    await send('trackwork', [work(2), work(2, { version: 2, state: 'FINISHED' })]);
    await send('restriction', [restriction(3, -2 * HOUR, -HOUR), restriction(4, HOUR, 2 * HOUR)]);
    await applyRules({
      miku: { rules: [{ kind: 'trackchange' }] },
      partner: { withhold: 'freeText', rules: [{ kind: 'trackwork' }] },
    });
  });

  it('has the notifications in force, and the last change of each call that is ahead', async () => {
    const [all, miku] = [await stateOf('all'), await stateOf('miku')];
    expect(all.events.map(short)).toEqual(['27 to 6', '1 v3', '4 v1']);
    expect(miku.subjects).toEqual(['kulkutie.out.miku.trackchange.PSL.27']);
    const sent = await (
      await platform.collect('miku')
    ).take(2, ({ data }) => data.change && data.trainNumber === '27');
    const { sequence, subject, ...event } = sent[1];
    expect(miku.events).toEqual([event]);
    expect(await ask('all')).toEqual(all);
  });

  it('gives a new destination what came before it, under its withholding', async () => {
    const { sequence, events } = await stateOf('partner');
    expect([sequence, events.map(short)]).toEqual([0, ['1 v3']]);
    expect(JSON.stringify(events)).not.toContain('Track circuit');
    expect(JSON.stringify(await stateOf('all'))).toContain('Track circuit');
  });

  it.each([
    ['nobody', '', 404, /no destination "nobody"/],
    ['all', '{', 400, /JSON/],
    ['all', '{"consumer":"a.b"}', 400, /"consumer" is "a.b"/],
    ['all', '{"next":"2"}', 400, /next is "2"/],
  ])('refuses %s %s', async (name, request, status, detail) => {
    expect(await ask(name, request)).toEqual({ status, detail: expect.stringMatching(detail) });
  });

  it('goes from state to changes with no gap and no repeat, in the middle of traffic', async () => {
    const heard = [];
    const join = async (durable) => {
      const versions = [];
      const { stop } = await subscribe(platform.nc, 'partner', { durable }, ({ data }, _, isState) =>
        versions.push([data.version, isState]),
      );
      heard.push(versions);
      return stop;
    };
    const joining = [];
    for (let version = 4; version <= 40; version++) {
      if (version % 8 === 0) joining.push(join(`late-${version}`));
      await send('trackwork', work(1, { version }));
    }
    await send('trackwork', work(1, { version: 41 }));
    const stops = await Promise.all(joining);
    await waitFor(() => heard.every((versions) => versions.at(-1)?.[0] === 41));
    for (const versions of heard)
      expect(versions).toEqual(versions.map((_, index) => [versions[0][0] + index, index === 0]));
    await Promise.all(stops.map((stop) => stop()));
  });

  it('gives the state again only to one that stopped in it, or that asks', async () => {
    const heard = [];
    const start = (more = {}, handler = (event) => heard.push(short(event))) =>
      subscribe(platform.nc, 'miku', { durable: 'screen', ...more }, handler);
    let failed;
    const broken = await start({ onError: (error) => (failed = error) }, () =>
      Promise.reject(new Error('no')),
    );
    await waitFor(() => failed);
    await broken.stop();
    const first = await start();
    await waitFor(() => heard.length === 1);
    await first.stop();

    const { departureDate } = (await stateOf('miku')).events[0].data;
    const second = await start();
    const route = { trainNumber: '27', departureDate, at: Date.now(), station: 'PSL', track: '7' };
    await send('routeset', buildRouteSet(route));
    await waitFor(() => heard.length === 2);
    await second.stop();
    const third = await start({ anew: true });
    await waitFor(() => heard.length === 3);
    await third.stop();
    expect(heard).toEqual(['27 to 6', '27 to 7', '27 to 7']);
  });

  it('pages a state that is larger than a NATS message', async () => {
    const parts = oneTo(40).map((partIndex) => ({ ...work(0).workParts[0], partIndex }));
    for (const number of oneTo(60)) await send('trackwork', work(100 + number, { workParts: parts }));
    const whole = await stateOf('partner');
    expect(JSON.stringify(whole).length).toBeGreaterThan(2 ** 20);
    const heard = [];
    const { stop } = await subscribe(platform.nc, 'partner', { durable: 'big' }, (event) =>
      heard.push(event),
    );
    await eventually(() => expect(heard.length).toBe(61));
    await stop();
    expect(heard).toEqual(whole.events);
  });
});

it('passes a route and its cancellation on once, though both also come by Digitraffic', async () => {
  const routes = ['T', 'C'].map((routeType, index) =>
    buildRouteSet({ at: Date.now() + index, trainNumber: '50', routeType, station: 'PSL', track: '5' }),
  );
  await send('routeset', routes);
  const { body } = await call(
    platform.httpUrl,
    `routesets/${helsinkiDay(Date.parse(routes[0].timeStamp))}/50`,
  );
  const verdicts = await platform.send('routeset', body, { sender: 'digitraffic' });
  expect(verdicts.map(({ status }) => status)).toEqual(['duplicate', 'duplicate']);
});

describe('a sender on trial', () => {
  const sender = (...words) => platform.cli(['sender', ...words]);
  const route = (messageId, more = {}) => ({
    ...buildRouteSet({ at: Date.now(), trainNumber: '27', station: 'PSL', track: '9' }),
    messageId,
    ...more,
  });
  const statuses = async (payload, kind = 'routeset') =>
    (await platform.send(kind, payload, { sender: 'mipro' })).map(({ status }) => status);
  const report = async () => (await call(platform.httpUrl, 'senders/mipro/report')).body;
  const good = [];

  it('gets verdicts, also across a restart, and is fit when all is well', async () => {
    await send('stations', example('stations.json'));
    expect((await sender('live', 'mipro')).stderr).toContain('has not been on trial');
    expect((await sender('trial', 'mipro')).code).toBe(0);
    expect(await report()).toMatchObject({ fit: false, reasons: ['No message has been accepted.'] });
    good.push(route(1), route(2));
    expect(await statuses([...good, good[0]])).toEqual(['accepted', 'accepted', 'duplicate']);
    expect(await report()).toMatchObject({ fit: true, accepted: 2, timetables: { seen: 2, matched: 2 } });
    await platform.kill('validation');
    expect(await platform.send('routeset', good[1], { sender: 'mipro' })).toMatchObject([
      { status: 'duplicate', warnings: [{ code: 'ON_TRIAL' }] },
    ]);
    await eventually(async () =>
      expect((await platform.cli(['status'])).stdout).toContain('mipro is on trial'),
    );
  });

  it('is told by /check what sending would tell it', async () => {
    const check = async (name, body) =>
      (await call(platform.httpUrl, `check/routeset?sender=${name}`, { body })).body.results;
    expect(await check('mipro', [good[0], route(3)])).toMatchObject(
      ['duplicate', 'accepted'].map((status) => ({
        status,
        warnings: [{ code: 'ON_TRIAL' }],
        destinations: [],
      })),
    );
    expect(await check('esko', good[0])).toMatchObject([
      { status: 'accepted', warnings: [], destinations: [{ destination: 'all' }] },
    ]);
  });

  it('is told why it is not fit', async () => {
    const timeStamp = new Date(Date.now() - HOUR).toISOString();
    await statuses([route(3, { routeType: '<b>' }), route(6, { trainNumber: '999', timeStamp, colour: 1 })]);
    expect(await statuses(work(900), 'trackwork')).toEqual(['accepted']);
    const { code, stdout } = await sender('report', 'mipro', '--json');
    expect([code, JSON.parse(stdout)]).toMatchObject([
      1,
      {
        reasons: [/Rejected/, /TimeStamps/, /MessageIDs: 2/, /2 of 3 train/].map(expect.stringMatching),
        accepted: 4,
        rejected: 1,
        faults: [{ field: 'routeType', count: 1 }],
        warnings: expect.arrayContaining([expect.objectContaining({ field: 'colour', count: 1 })]),
        skewSeconds: { max: expect.closeTo(3600, -2) },
        gaps: [{ first: 4, last: 5 }],
        timetables: { missing: ['train 999'] },
        stations: { seen: 3, matched: 3 },
      },
    ]);
    const page = await call(platform.httpUrl, 'senders/mipro/report?format=html');
    expect(page.body).toMatch(/<h1>Trial of mipro[^]*Not fit to go live[^]*&#60;b&#62;[^]*<td>4-5</);
  });

  it('moves nothing, not even with what was still queued when it went live', async () => {
    await sender('pause', 'mipro');
    await new Sender(platform.nc, 'mipro').publish('routeset', route(7));
    await sender('live', 'mipro');
    await sender('resume', 'mipro');
    expect(await statuses(good[1])).toEqual(['accepted']);
    const all = await platform.collect('all');
    await all.take(1, ({ data }) => data.change && data.trainNumber === '27' && data.track === '9');
    const passedOn = await all.take(1, ({ source }) => source.endsWith('/mipro'));
    await all.caughtUp();
    expect(passedOn.map(({ data }) => data.messageId)).toEqual([2]);
    expect(await all.take(0, ({ source }) => source.endsWith('/mipro'))).toHaveLength(1);
    expect(await report()).toMatchObject({ accepted: 5, until: expect.any(String) });
    expect((await platform.cli(['audit', 'changes'])).stdout).toMatch(
      /mipro put on trial[^]*mipro made live/,
    );
  });
});

describe('a mapping', () => {
  const fileOf = (name, text) => {
    writeFileSync(join(platform.dataDir, name), text);
    return join(platform.dataDir, name);
  };
  const apply = (text) =>
    platform.cli(['mapping', 'apply', 'acme', 'routeset', fileOf('acme.jsonata', text), '--json']);
  const verdictOn = async (payload, sender = 'acme') =>
    (await platform.send('routeset', payload, { sender }))[0];
  const post = async (path, body) =>
    (await call(platform.httpUrl, `${path}/routeset?sender=acme`, { body })).body.results[0];

  it('is tried with nothing running, and refused with its line', async () => {
    const check = (text, ...flags) =>
      platform.cli(['check', 'routeset', '--mapping', fileOf('try.jsonata', text), ...flags], {
        input: soap('0801'),
      });
    const odd = MAPPING.replace('"routeType"', '"colour": "red", "routeType"');
    const [lenient, strict, faulty] = [
      await check(odd, '--json'),
      await check(odd, '--strict'),
      await apply('{\n"a": }'),
    ];
    expect(JSON.parse(lenient.stdout)).toMatchObject({
      trainNumber: '801',
      intermediateRouteSections: [{ sectionId: '018' }],
    });
    expect([lenient.code, strict.code, faulty.code]).toEqual([0, 1, 1]);
    expect(faulty.stderr + faulty.stdout).toContain('acme.jsonata:2: ');
  });

  it('holds at once and for its sender alone, and the audit and a replay show both forms', async () => {
    expect((await verdictOn(soap(801))).status).toBe('rejected');
    const mapping = { id: JSON.parse((await apply(MAPPING)).stdout).id, version: 1 };
    const { status, id } = await verdictOn(soap(801));
    expect([status, (await verdictOn(soap(801), 'other')).status]).toEqual(['accepted', 'rejected']);
    expect((await verdictOn(soap(802, { type: 'TRAM' }))).errors).toMatchObject([
      { code: 'MAPPING_FAILED', message: 'the mapping failed at its line 2: no such type: TRAM' },
    ]);
    expect((await verdictOn(soap(802, { to: '' }))).errors[0]).toMatchObject({
      code: 'ERR1',
      field: expect.stringMatching(/^routeEnd/),
    });
    expect([(await post('check', soap(803))).status, (await post('ingest', soap(803))).status]).toEqual([
      'accepted',
      'accepted',
    ]);

    const event = await waitFor(
      async () =>
        (await call(platform.httpUrl, `events/${id}`)).body.original &&
        call(platform.httpUrl, `events/${id}`),
    );
    const data = { trainNumber: '801', timeStamp: event.body.time };
    expect(event.body).toMatchObject({ mapping, format: 'xml', original: { text: soap(801) }, data });
    const [audit, changes, replay, shown] = await Promise.all(
      [
        ['audit', 'message', id],
        ['audit', 'changes'],
        ['replay', 'map', '--json'],
        ['mapping', 'show', 'acme', 'routeset'],
      ].map(async (args) => (await platform.cli(args)).stdout),
    );
    expect(audit).toMatch(/through version 1 of its mapping[^]*<a:Train>801[^]*"trainNumber":"801"/);
    expect(changes).toMatch(/mapping of acme for routeset, version 1, applied by [^]*Envelope.Body.Set/);
    expect(JSON.parse(replay.split('\n')[0])).toMatchObject({
      id,
      mapping,
      original: soap(801),
      mapped: [{ result: data }],
      data,
    });
    expect(shown.trim()).toBe(MAPPING);
  });

  it('that runs away on a thousand messages holds up no other sender, and its mending reaches those that wait', async () => {
    const verdicts = new Map();
    platform.nc.subscribe('kulkutie.verdict.acme', {
      callback: (_, message) =>
        message.json().results.forEach((one) => verdicts.set(one.sequence, one.errors[0]?.code)),
    });
    const js = jetstream(platform.nc);
    await Promise.all(oneTo(1000).map(() => js.publish('kulkutie.in.routeset.acme', soap(0))));
    await waitFor(() => verdicts.size > 0);
    await send('routeset', buildRouteSet({ at: Date.now(), trainNumber: '804', station: 'PSL', track: '5' }));
    expect(verdicts.size).toBeLessThan(100);
    await platform.kill('ingest');
    await apply(MAPPING.replace('$forever(0)', '$error("no train")'));
    await waitFor(() => verdicts.size === 1000);
    expect([...new Set(verdicts.values())]).toEqual(['MAPPING_STOPPED', 'MAPPING_FAILED']);
  });

  it('outlasts a crash of validation, reaches what a pause held over it, and ends when it is removed', async () => {
    await platform.kill('validation');
    expect((await verdictOn(soap(805))).status).toBe('accepted');
    await platform.cli(['sender', 'pause', 'acme']);
    await jetstream(platform.nc).publish('kulkutie.in.routeset.acme', soap(807, { type: 'TRAM' }));
    await platform.kill('validation');
    await apply(MAPPING.replace('no such type', 'mended'));
    const told = new Promise((resolve) =>
      platform.nc.subscribe('kulkutie.verdict.acme', { max: 1, callback: (_, one) => resolve(one.string()) }),
    );
    await platform.cli(['sender', 'resume', 'acme']);
    expect(await told).toContain('mended: TRAM');
    expect((await platform.cli(['mapping', 'remove', 'acme', 'routeset'])).code).toBe(0);
    expect((await verdictOn(soap(806))).errors[0].code).toBe('MALFORMED');
  });
});
