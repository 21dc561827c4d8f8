import { readFileSync } from 'node:fs';
import { DigitrafficMock, infraList, nationalRegister } from '@kulkutie/digitraffic-mock';
import { checkElement, ElementIndex, platformsOf } from '@kulkutie/kinds';
import { sharedData, withSharedData } from '@kulkutie/test-basics';
import { Follower } from './follower';
import { sourcesOf } from './feeds';
import { olderTrackWork, restrictions, trackWork } from './notifications';
import { Peer } from './peer';
import type { Item, PlaceStore, Source } from './ports';
import { routeSets, trains } from './traffic';

const [MINUTE, DAY] = [60_000, 86_400_000];
const NEVER = new AbortController().signal;
let now: number;
let mock: DigitrafficMock;
let sent: Item[];
let isBrokerDown: boolean;
let saved: Awaited<ReturnType<PlaceStore['get']>>;
let onPause: (millis: number) => void;
const clock = {
  now: () => now,
  pause: async (millis: number) => {
    now += millis;
    onPause(millis);
  },
};

beforeEach(async () => {
  [now, sent, saved, isBrokerDown, onPause] = [
    Date.parse('2025-02-17T02:25Z'),
    [],
    undefined,
    false,
    () => undefined,
  ];
  mock = await new DigitrafficMock(clock.now).start();
});
afterEach(() => mock.stop());

/** A new process, with the place that the last one saved. */
function start(source: Source): Follower {
  return new Follower(source, {
    clock,
    peer: new Peer(mock.url, 'Test/1', clock),
    store: { get: async () => saved, set: async (value) => void (saved = value) },
    send: async (_, messages) => {
      if (isBrokerDown) throw new Error('NATS is away');
      sent.push(...(messages as Item[]));
    },
  });
}

/** What a new process sends before it is level. */
async function catchUp(source: Source): Promise<Item[]> {
  const follower = start(source);
  while (await follower.poll(NEVER));
  return sent.splice(0);
}

/** Runs until it has paused so many times, and gives each pause with the trouble at its end. */
async function pausesOf(source: Source, count: number): Promise<[number, string | undefined][]> {
  const [follower, stop] = [start(source), new AbortController()];
  const pauses: [number, string | undefined][] = [];
  onPause = (millis) => void (pauses.push([millis, follower.trouble]) === count && stop.abort());
  await follower.run(stop.signal);
  return pauses;
}

const iso = (time: number) => new Date(time).toISOString();
const route = (version: number, messageId = version) => ({ version, messageId, messageTime: iso(now) });
const work = (id: string, version: number, age: number, state = 'ACTIVE') => ({
  id,
  version,
  state,
  modified: iso(now - age),
});
const names = (items: Item[]) => items.map(({ id, version }) => `${String(id)} ${String(version)}`);

const SNAPSHOTS = ['0225', '0258', '0421'].map((time) => `live-trains/2025-02-17T${time}Z.json`);
withSharedData(it, ...SNAPSHOTS)('sends every version of the real trains of today', async () => {
  const key = (train: Item) => JSON.stringify([train.departureDate, train.trainNumber, train.version]);
  const [got, wanted] = [new Set<string>(), new Set<string>()];
  for (const name of SNAPSHOTS) {
    const snapshot = JSON.parse(readFileSync(sharedData(name), 'utf8'));
    // A train that only came within the snapshot's four hours was there, with its old version, from the start.
    const version = (saved?.place as { version: number } | undefined)?.version ?? 0;
    const changed = snapshot.filter((train: { version: number }) => train.version > version);
    mock.putTrains(changed);
    for (const train of changed) if (train.departureDate === '2025-02-17') wanted.add(key(train));
    for (const train of await catchUp(trains)) if (train.departureDate === '2025-02-17') got.add(key(train));
  }
  expect(got).toEqual(wanted);
  expect(got.size).toBeGreaterThan(600);
});

it('leaves a later day until it is tomorrow, and then fetches it whole', async () => {
  const train = (departureDate: string, version: number) => ({ trainNumber: 1, departureDate, version });
  mock.putTrains([train('2025-02-17', 1), train('2025-02-18', 1)]);
  expect(await catchUp(trains)).toHaveLength(2);
  mock.putTrains([train('2025-02-19', 2), train('2025-02-17', 3)]);
  expect(await catchUp(trains)).toEqual([train('2025-02-17', 3)]);
  now += DAY;
  expect(await catchUp(trains)).toEqual([train('2025-02-19', 2)]);
  expect(mock.requests.at(-1)?.path).toBe('/api/v1/trains?version=3');
});

it('sends no route set from before its first start, and every one since, though a page ends within a version', async () => {
  mock.routeSets.push(route(1), route(2));
  expect(await catchUp(routeSets)).toEqual([]);
  mock.routeSets.push(...Array.from({ length: 3000 }, (_, nth) => route(3 + Math.floor(nth / 7), nth)));
  expect(new Set((await catchUp(routeSets)).map(({ messageId }) => messageId)).size).toBe(3000);
  expect(await catchUp(routeSets)).toEqual([]);
});

it('keeps its place while the platform takes nothing', async () => {
  await catchUp(routeSets);
  mock.routeSets.push(route(1));
  isBrokerDown = true;
  await expect(catchUp(routeSets)).rejects.toThrow('NATS is away');
  isBrokerDown = false;
  expect(await catchUp(routeSets)).toHaveLength(1);
});

it('starts with the notifications that have not ended, and then sends each new version', async () => {
  const { trackwork } = mock.notifications;
  trackwork.push(work('a', 1, 5 * DAY), work('a', 2, 4 * DAY), work('b', 1, 4 * DAY));
  trackwork.push(work('b', 2, MINUTE, 'FINISHED'), work('c', 1, MINUTE));
  expect(names(await catchUp(trackWork))).toEqual(['a 2', 'c 1']);
  now += 3 * DAY;
  trackwork.push(work('a', 3, 2 * DAY), work('a', 4, MINUTE), work('c', 2, 2 * MINUTE, 'FINISHED'));
  expect(names(await catchUp(trackWork))).toEqual(['c 2', 'a 3', 'a 4']);
  trackwork.push(work('late', 1, 90 * MINUTE));
  expect(names(await catchUp(trackWork))).toEqual(['late 1']);
});

it('loads older track work a month at a time, but none that has ended since, and goes on after a failure', async () => {
  const { trackwork } = mock.notifications;
  trackwork.push(work('a', 1, 150 * DAY), work('b', 1, 150 * DAY), work('b', 2, 50 * DAY, 'FINISHED'));
  trackwork.push(work('c', 1, 20 * DAY), work('d', 1, 20 * DAY), work('d', 2, DAY, 'FINISHED'));
  mock.fault = () => (mock.requests.length === 4 ? { status: 504 } : undefined);
  await expect(catchUp(olderTrackWork())).rejects.toThrow('504');
  expect(names(sent.splice(0))).toEqual(['c 1']);
  expect(names(await catchUp(olderTrackWork()))).toEqual(['a 1']);
  expect(await catchUp(olderTrackWork())).toEqual([]);
  expect(mock.requests.filter(({ path }) => path.includes('FINISHED'))).toEqual([]);
});

it('loads every restriction that has not ended, though a list holds 500', async () => {
  const all = mock.notifications.trafficrestriction;
  all.push(...Array.from({ length: 1200 }, (_, nth) => work(`n${nth}`, 1, 20 * DAY + nth, 'SENT')));
  all.push(
    work('new', 1, 3 * DAY, 'SENT'),
    work('over', 1, 40 * DAY, 'SENT'),
    work('over', 2, 2 * DAY, 'FINISHED'),
  );
  const ids = new Set((await catchUp(restrictions)).map(({ id }) => id));
  expect([ids.size, ids.has('new'), ids.has('over')]).toEqual([1201, true, false]);
});

describe('the register', () => {
  const named = (name: string) => sourcesOf(['register']).find((source) => source.name === name)!;

  it('comes from seven lists', async () => {
    Object.assign(mock.infra, nationalRegister(20), {
      liikennepaikanosat: infraList({ '39.1': { lyhenne: 'Tpe' } }),
    });
    await Promise.all(sourcesOf(['register']).map((source) => start(source).poll(NEVER)));
    expect(new Set(sent.map(({ tunniste }) => tunniste)).size).toBe(2001);
  });

  it('withdraws a platform that has left its list, once', async () => {
    const platform = (track) => ({ kaupallinenNumero: track, rautatieliikennepaikka: '39.1' });
    const register = new ElementIndex();
    const load = async (entries) => {
      mock.infra.laiturit = infraList(entries);
      const loaded = await catchUp(named('platforms'));
      for (const entry of [{ id: '39.1', kind: 'operating-point', station: 'PSL' }, ...loaded])
        register.add(checkElement(entry).value);
      return [loaded.length, platformsOf(register, 'PSL')];
    };
    expect(await load({ '37.4': platform('4'), '37.5': platform('5') })).toEqual([2, ['4', '5']]);
    expect(await load({ '37.4': platform('4') })).toEqual([2, ['4']]);
    expect(await load({ '37.4': platform('4') })).toEqual([1, ['4']]);
  });

  it.each([
    [{ '44.1': [{ tunniste: '44.1', name: 'TPE 001' }] }, 'station is missing'],
    [{ type: 'FeatureCollection', features: [{ id: '44.1' }] }, 'station is missing'],
    [[], 'it starts with []'],
  ])('sends nothing of a list that has become %j, and says so', async (answer, cause) => {
    mock.fault = () => ({ status: 200, text: JSON.stringify(answer) });
    const [[, trouble] = []] = await pausesOf(named('tracks'), 1);
    expect(trouble).toContain(`tracks: raiteet.json has no entry of the shape that we know: ${cause}`);
    expect(sent).toEqual([]);
  });
});

it('names itself, and stays within 60 requests a minute through a burst', async () => {
  await catchUp(trackWork);
  now += MINUTE;
  mock.notifications.trackwork.push(...Array.from({ length: 120 }, (_, nth) => work(`n${nth}`, 1, nth)));
  expect(await catchUp(trackWork)).toHaveLength(120);
  expect(mock.requests.filter(({ at }, nth, all) => at - (all[nth - 60]?.at ?? 0) < MINUTE)).toEqual([]);
  expect(new Set(mock.requests.map(({ user }) => user))).toEqual(new Set(['Test/1']));
});

it.each([
  [{ status: 500 }, '/api/v1/routesets answered 500'],
  [{ status: 200, text: '<html>' }, 'gave no whole JSON; it starts with "<html>"'],
  [{ status: 200, text: '{"code":"TOO_MUCH_LOAD_IN_SYSTEM"}' }, 'TOO_MUCH_LOAD_IN_SYSTEM'],
  [{ status: 200, text: '[{}]' }, 'no message in the answer has a version'],
  [{ status: 307, headers: { location: '/api/v1/routesets' } }, 'redirects without end'],
])('backs off at %j, and says why', async (answer, cause) => {
  mock.fault = () => answer;
  const pauses = await pausesOf(routeSets, 7);
  expect(pauses.map(([millis]) => millis / 1000)).toEqual([3, 6, 12, 24, 48, 60, 60]);
  expect(pauses[1]?.[1]).toContain("connector is 9 s behind Digitraffic's route sets: ");
  expect(pauses[1]?.[1]).toContain(cause);
  expect(saved).toBeUndefined();
});

it('follows no redirect to another server', async () => {
  const other = await new DigitrafficMock().start();
  mock.fault = () => ({ status: 307, headers: { location: other.url } });
  await expect(catchUp(routeSets).finally(() => other.stop())).rejects.toThrow('leads to another server');
  expect(other.requests).toEqual([]);
});

it.each([
  [{ 'retry-after': '90' }, 90_000],
  [undefined, MINUTE],
])('waits after a 429 with %j, and then is well again', async (headers, millis) => {
  mock.fault = () => (mock.requests.length === 1 ? { status: 429, headers } : undefined);
  const pauses = await pausesOf(routeSets, 3);
  expect(mock.requests[1]!.at - mock.requests[0]!.at).toBe(millis);
  expect(pauses.map(([, trouble]) => trouble?.includes('429'))).toEqual([true, true, undefined]);
});

it('says when a live feed has had no news for a quarter of an hour', async () => {
  const pauses = await pausesOf({ ...routeSets, everyMillis: 10 * MINUTE }, 2);
  expect(pauses.map(([, trouble]) => trouble)).toEqual([
    undefined,
    expect.stringContaining('no new route sets'),
  ]);
});
