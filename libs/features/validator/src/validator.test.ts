import { join } from 'node:path';
import fc from 'fast-check';
import { openEventLog, packBytes, seal, unseal } from '@kulkutie/event-log';
import { decodePayload, DEFAULT_PASSENGER_LISTS } from '@kulkutie/kinds';
import { removeFolder, tempFolder } from '@kulkutie/test-basics';
import { itemsOf } from '@kulkutie/decoder';
import { recordSettings } from './record-settings';
import { UnitOfWork } from './unit-of-work';
import { Validator } from './validator';

const AT = Date.parse('2026-03-02T08:00:00Z');
let folder, log;
let logs = 0;

const newLog = () => openEventLog(`sqlite:${join(folder, `${++logs}.sqlite`)}`);
beforeAll(() => (folder = tempFolder()));
beforeEach(async () => (log = await newLog()));
afterEach(() => log.close());
afterAll(() => removeFolder(folder));

const route = (messageId, more = {}) => ({
  messageId,
  timeStamp: '2026-03-02T08:00:00Z',
  clientSystem: 'ESKO',
  trainNumber: '7',
  departureDate: '2026-03-02',
  routeType: 'T',
  routeStart: { sectionId: 'E1' },
  routeEnd: { sectionId: 'E2' },
  ...more,
});
const station = (stationName) => ({ stationShortCode: 'PSL', stationUICCode: 10, stationName });

const received = (...messages) =>
  messages.map((message, place) => {
    const kind =
      'stationName' in message ? 'stations' : 'timeTableRows' in message ? 'timetable' : 'routeset';
    const [item] = decodePayload(kind, Buffer.from(JSON.stringify(message)));
    const receipt = { at: AT + place, sequence: place + 1, index: 0 };
    return { ...item, kind, sender: 'esko', receipt, count: 1, bytes: packBytes(item.bytes) };
  });

async function judge(items, { on = log, policy = {}, startedAt = AT + 60_000 } = {}) {
  const one = new Validator(await UnitOfWork.open(on), policy, startedAt);
  return (await one.validate(items)).map(({ verdict }) => verdict);
}

async function eventsOf(from = log) {
  const all = [];
  for await (const batch of from.readAll(undefined, { parts: 'original' })) all.push(...batch);
  // Salts are random, and so are hashes.
  return all.map((event) => ({
    ...event,
    meta: JSON.stringify({ ...unseal(event).meta, attachments: undefined }),
    hash: '',
    recordedAt: undefined,
  }));
}

const statuses = (verdicts) => verdicts.map(({ status }) => status);

it('logs accepted and rejected messages with their bytes, and no duplicate', async () => {
  const verdicts = await judge(received(route(1), route(0), route(1)));
  expect(statuses(verdicts)).toEqual(['accepted', 'rejected', 'duplicate']);
  expect(verdicts[2].id).toBe(verdicts[0].id);
  const bytes = (await eventsOf()).map((event) => String(event.original));
  expect(bytes).toEqual([route(1), route(0)].map((message) => JSON.stringify(message)));
});

describe('a route that also comes by Digitraffic, round midnight', () => {
  const twin = (messageTime, departureDate) => ({
    messageTime,
    clientSystem: 'ESKO',
    trainNumber: '7',
    departureDate,
    routeType: 'T',
    routesections: [{ sectionId: 'E1' }, { sectionId: 'E2' }],
  });
  it.each([
    ['2026-03-03T00:20:00+02:00', undefined, '2026-03-02', 'duplicate'],
    ['2026-03-03T00:20:00+02:00', '2026-03-02', undefined, 'duplicate'],
    ['2026-03-02T23:58:00+02:00', undefined, '2026-03-03', 'duplicate'],
    ['2026-03-03T00:20:00+02:00', '2026-03-03', '2026-03-02', 'accepted'],
  ])('set at %s and dated %s and %s: the second is %s', async (timeStamp, own, theirs, second) => {
    const pair = [route(1, { timeStamp, departureDate: own }), twin(timeStamp, theirs)];
    expect(statuses(await judge(received(...pair)))).toEqual(['accepted', second]);
    // The other way round, and with a restart between them.
    const [other, items] = [await newLog(), received(...pair.reverse())];
    await judge(items.slice(0, 1), { on: other });
    expect(statuses(await judge(items.slice(1), { on: other }))).toEqual([second]);
    await other.close();
  });
});

it('ends a register at A after A, B, A', async () => {
  const verdicts = await judge(received(station('A'), station('B'), station('A'), station('A')));
  expect(statuses(verdicts)).toEqual(['accepted', 'accepted', 'accepted', 'duplicate']);
});

it.each([
  ['tightened', {}, { clientSystems: ['MIPRO'] }, 'accepted'],
  ['loosened', { clientSystems: ['MIPRO'] }, {}, 'rejected'],
])('repeats the first verdict after the settings were %s', async (_, before, after, status) => {
  const first = await judge(received(route(1)), { policy: before });
  expect(statuses(first)).toEqual([status]);
  expect(await judge(received(route(1)), { policy: after })).toEqual(first);
  expect(await eventsOf()).toHaveLength(1);
});

// V2 only confirms the connector's entry.
it.each(['V3', 'V2'])("keeps the operator's %s over the connector's, also after a restart", async (own) => {
  let place = 0;
  const send = async (sender, name) => {
    const [item] = received({ id: '24.1', kind: 'switch', station: 'TPE', name });
    const receipt = { at: AT + ++place, sequence: place, index: 0 };
    const shape = { id: '24.1', kind: 'switch', station: 'TPE', name };
    return (await judge([{ ...item, kind: 'elements', shape, sender, receipt }]))[0].status;
  };
  expect([await send('digitraffic', 'V1'), await send('digitraffic', 'V2')]).toEqual([
    'accepted',
    'accepted',
  ]);
  expect([await send('cli', own), await send('digitraffic', 'V4')]).toEqual(['accepted', 'duplicate']);
  expect([await send('cli', own), await send('cli', 'V4')]).toEqual(['duplicate', 'accepted']);
});

it('takes a receipt that is twice in one batch as one', async () => {
  const items = received(route(1), route(0));
  expect(statuses(await judge([...items, ...items], { startedAt: 0 }))).toEqual(['accepted', 'rejected']);
  expect(await eventsOf()).toHaveLength(2);
});

it('knows a duplicate from an earlier input stream, whose sequences were higher', async () => {
  const [item] = received(route(1));
  await judge([{ ...item, receipt: { at: AT, sequence: 500, index: 0 } }]);
  expect(statuses(await judge([{ ...item, receipt: { at: AT + 5, sequence: 1, index: 0 } }]))).toEqual([
    'duplicate',
  ]);
});

it('rejects an item that its own code fails on, and goes on', async () => {
  const [first, second] = received(route(1), route(2));
  const verdicts = await judge([{ ...first, kind: 'from-a-newer-ingest' }, second]);
  expect(verdicts).toMatchObject([
    { status: 'rejected', errors: [{ code: 'INTERNAL' }] },
    { status: 'accepted' },
  ]);
});

it('gives the same verdicts and the same log wherever it is restarted', async () => {
  const message = fc.constantFrom(route(1), route(2), route(0), station('A'), station('B'));
  const crashes = fc.array(fc.tuple(fc.nat(12), fc.nat(12)), { maxLength: 3 });
  const property = fc.asyncProperty(
    fc.array(message, { maxLength: 12, size: 'max' }),
    crashes,
    async (messages, restarts) => {
      const items = received(...messages);
      const [calm, crashing] = [await newLog(), await newLog()];
      const expected = await judge(items, { on: calm });
      let done = 0;
      for (const [checkpoint, reach] of [...restarts, [0, 12]]) {
        const from = Math.min(checkpoint, done);
        const verdicts = await judge(items.slice(from, reach), { on: crashing });
        const withoutWarnings = (all) => all.map(({ status, id }) => ({ status, id }));
        expect(withoutWarnings(verdicts)).toEqual(withoutWarnings(expected.slice(from, reach)));
        done = Math.max(done, reach);
      }
      expect(await eventsOf(crashing)).toEqual(await eventsOf(calm));
      await Promise.all([calm.close(), crashing.close()]);
    },
  );
  await fc.assert(property, { seed: 4711, numRuns: 40 });
});

it('logs a route with no train from a system whose name is too long for a stream, and knows it again', async () => {
  const from = (clientSystem) => route(1, { trainNumber: null, clientSystem });
  const long = 'Ä'.repeat(63);
  const verdicts = await judge(received(from(`${long}1`), from(`${long}2`), from(`${long}1`), route(2)));
  expect(verdicts.map(({ status }) => status)).toEqual(['accepted', 'accepted', 'duplicate', 'accepted']);
});

describe('a timetable', () => {
  const row = { stationShortCode: 'PSL', type: 'ARRIVAL', scheduledTime: '2026-03-02T08:00:00.000Z' };
  const run = { trainNumber: '7', departureDate: '2026-03-02', cancelled: false, trainType: 'IC' };
  const train = (version, liveEstimateTime = '2026-03-02T08:05:00Z') => ({
    ...run,
    version,
    timeTableRows: [{ ...row, liveEstimateTime }],
  });
  const logged = async () => (await eventsOf()).map((event) => unseal(event).data);

  it('says whether it is the latest, and whether it carries passengers by the lists in force', async () => {
    const items = received(train(2), train(1), train(2), train(2));
    expect(statuses(await judge(items.slice(0, 3)))).toEqual(['accepted', 'accepted', 'duplicate']);
    const passengerLists = { ...DEFAULT_PASSENGER_LISTS, emptyTrainTypes: ['ic'] };
    await judge(items.slice(3), { policy: { passengerLists } });
    expect(await logged()).toMatchObject([
      { version: 2, latest: true, carriesPassengers: true },
      { version: 1, latest: false, carriesPassengers: true },
      { version: 2, latest: true, carriesPassengers: false },
    ]);
  });

  it('that 0.1.0 logged with no estimates is known again, but not with new ones', async () => {
    const [first, ...later] = received(train(1), train(1), train(1, '2026-03-02T08:09:00Z'));
    const data = { ...run, version: 1, timeTableRows: [{ ...row, commercialStop: false, cancelled: false }] };
    const meta = { time: new Date(AT).toISOString(), origin: first };
    const event = { id: crypto.randomUUID(), type: 'kulkutie.timetable.v1', data, meta };
    await log.append([{ events: [seal('timetable-2026-03-02-7', undefined, event)] }]);
    expect(statuses(await judge(later))).toEqual(['duplicate', 'accepted']);
  });

  it('is remembered by its digest, so that a day of versions is not read again', async () => {
    const work = await UnitOfWork.open(log);
    const validator = new Validator(work, {}, 0);
    const long = (version) => ({ ...train(version), timeTableRows: Array(200).fill(row) });
    const items = received(...Array.from({ length: 50 }, (_, version) => long(version)), long(3));
    const verdicts = [];
    for (const item of items) verdicts.push((await validator.validate([item]))[0].verdict);
    expect(verdicts.at(-1)).toMatchObject({ status: 'duplicate', id: verdicts[3].id });

    const index = await work.indexOf('timetable-2026-03-02-7');
    expect(index.uncommitted).toBeUndefined();
    expect(index.bytes).toBeLessThan(2 * JSON.stringify(long(0)).length);
  });

  it('is read in its current version by an override, whether or not it is in the log yet', async () => {
    const work = await UnitOfWork.open(log);
    const validator = new Validator(work, {}, 0);
    const override = { ...run, stationCode: 'PSL', action: 'RELEASE' };
    const elsewhere = { ...train(1), timeTableRows: [{ ...row, stationShortCode: 'TKL' }] };
    const items = received(train(2), elsewhere, override, override);
    for (const item of items.slice(2)) Object.assign(item, { kind: 'override', shape: override });
    const results = [
      ...(await validator.validate(items.slice(0, 3))),
      ...(await validator.validate(items.slice(3))),
    ];
    expect(statuses(results.map(({ verdict }) => verdict))).toEqual([
      'accepted',
      'accepted',
      'accepted',
      'duplicate',
    ]);
  });

  it('has its lists recorded whenever they change', async () => {
    const other = { ...DEFAULT_PASSENGER_LISTS, emptyTrainTypes: ['V'] };
    for (const lists of [DEFAULT_PASSENGER_LISTS, other, other, DEFAULT_PASSENGER_LISTS]) {
      await recordSettings(log, lists, new Date(AT));
    }
    expect(await logged()).toEqual([other, DEFAULT_PASSENGER_LISTS]);
  });
});

describe('several senders', () => {
  const row = { stationShortCode: 'PSL', type: 'ARRIVAL', scheduledTime: '2026-03-02T08:00:00.000Z' };
  const train = (version) => ({
    trainNumber: '7',
    departureDate: '2026-03-02',
    version,
    timeTableRows: [row],
  });
  const latest = async () => (await eventsOf()).map((event) => unseal(event).data.latest);

  it('count what came later from another, if it had its turn first', async () => {
    const [old, copy, ...newer] = received(train(1), route(1), train(2), route(1));
    const verdicts = await judge([...newer.map((item) => ({ ...item, sender: 'other' })), old, copy]);
    expect(statuses(verdicts)).toEqual(['accepted', 'accepted', 'accepted', 'duplicate']);
    expect(await latest()).toEqual([true, undefined, false, undefined]);
  });

  it('go on from a repair, which voids a mistaken huge version, also after a restart', async () => {
    const items = received(train(5), train(9e12), train(5), train(5), train(6), train(4));
    for (const place of [2, 3]) items[place].sender = 'kulkutie-repair';
    expect(statuses(await judge(items.slice(0, 4)))).toEqual([
      'accepted',
      'accepted',
      'accepted',
      'duplicate',
    ]);
    await judge(items.slice(4));
    expect(await latest()).toEqual([true, true, true, true, false]);
  });

  it.each([
    ['esko', { kinds: ['routeset'] }, 'KIND_NOT_ALLOWED'],
    ['esko', { stations: ['HKI'] }, 'STATION_NOT_ALLOWED'],
    ['esko', { kinds: ['timetable'], stations: ['PSL'] }, undefined],
    ['kulkutie-repair', {}, 'NOT_ALLOWED'],
  ])('are held to their limits: %s, %#', async (sender, limits, code) => {
    const policy = { rightsOf: () => ({ isOperator: false, ...limits }) };
    const [verdict] = await judge([{ ...received(train(1))[0], sender }], { policy });
    expect(verdict.errors[0]?.code).toBe(code);
  });

  it("cannot take a train away from a station that is not the sender's", async () => {
    const policy = { rightsOf: () => ({ isOperator: false, stations: ['TPE'] }) };
    const atTampere = (version) => ({
      ...train(version),
      timeTableRows: train(version).timeTableRows.map((row) => ({ ...row, stationShortCode: 'TPE' })),
    });
    const [whole, cut] = received(train(1), atTampere(2));
    await judge([whole]);
    const [{ errors }] = await judge([cut], { policy });
    expect(errors).toMatchObject([{ code: 'STATION_NOT_ALLOWED', message: expect.stringContaining('PSL') }]);
  });
});

it("logs a payload's rejections past 100 as one event, with a verdict on each, however often it is restarted", async () => {
  const data = Buffer.from('{}\n'.repeat(300) + JSON.stringify(route(1)));
  const items = itemsOf({
    subject: 'kulkutie.in.routeset.esko',
    data,
    headers: undefined,
    at: AT,
    sequence: 1,
  });
  const verdictsOn = async (some) => {
    const validator = new Validator(await UnitOfWork.open(log), {}, AT, async () => data);
    return (await validator.validate(some)).map(({ verdict }) => verdict);
  };
  const verdicts = [...(await verdictsOn(items.slice(0, 150))), ...(await verdictsOn(items.slice(150)))];
  expect(await verdictsOn(items)).toEqual(verdicts);
  expect(verdicts[299]).toEqual({ ...verdicts[0], id: verdicts[100].id });
  expect(verdicts[300].status).toBe('accepted');
  const events = await eventsOf();
  expect(events).toHaveLength(102);
  expect([events[100].id, events[100].original]).toEqual([verdicts[100].id, data]);
});

it("logs a minute's copies of a tiny message past 100 as one event, however often it is restarted", async () => {
  let sequence = 0;
  const sent = (text, sender = 'esko', at = AT) =>
    itemsOf({ subject: `kulkutie.in.routeset.${sender}`, data: Buffer.from(text), at, sequence: ++sequence });
  const copies = Array.from({ length: 300 }, () => sent('{}')).flat();
  const items = [...copies, ...sent('{"a":1}'), ...sent('{}', 'other'), ...sent('{}', 'esko', AT + 60_000)];
  const verdictsOn = async (some) => {
    const validator = new Validator(await UnitOfWork.open(log), {}, AT + 60_000, async () => undefined);
    return (await validator.validate(some)).map(({ verdict }) => verdict);
  };
  const verdicts = [...(await verdictsOn(items.slice(0, 150))), ...(await verdictsOn(items.slice(150)))];
  expect(await verdictsOn(items)).toEqual(verdicts);
  expect(verdicts[299]).toEqual({ ...verdicts[0], id: verdicts[100].id });
  const ids = (await eventsOf()).map(({ id }) => id);
  expect(ids).toEqual([...verdicts.slice(0, 101), ...verdicts.slice(300)].map(({ id }) => id));
});

it("logs one event a payload once a sender's tiny rejections have cost 1,000, also when they come again", async () => {
  const payloadAt = (sequence) =>
    Buffer.from(Array.from({ length: 50 }, (_, nth) => `{"a":${sequence * 50 + nth}}`).join('\n'));
  const sent = (sender, sequence) =>
    itemsOf({ subject: `kulkutie.in.routeset.${sender}`, data: payloadAt(sequence), at: AT, sequence });
  const items = Array.from({ length: 24 }, (_, nth) => sent(nth < 23 ? 'esko' : 'other', nth + 1)).flat();
  const verdictsOn = async (some) => {
    const validator = new Validator(await UnitOfWork.open(log), {}, AT, async ({ receipt: { sequence } }) =>
      payloadAt(sequence),
    );
    return (await validator.validate(some)).map(({ verdict }) => verdict);
  };
  const verdicts = await verdictsOn(items);
  expect(await verdictsOn(items.slice(1020))).toEqual(verdicts.slice(1020));
  const events = await eventsOf();
  expect(events).toHaveLength(1000 + 3 + 50);
  expect([events[1001].id, events[1001].original]).toEqual([verdicts[1099].id, payloadAt(22)]);
});
