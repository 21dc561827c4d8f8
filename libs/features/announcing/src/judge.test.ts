import type { Judgement } from '@kulkutie/calls';
import { JUDGEMENT } from '@kulkutie/contracts';
import { typeOfKind } from '@kulkutie/kinds';
import type { RouteSet, Timetable, TrackChange } from '@kulkutie/kinds';
import { Crash, MemoryLog, type Message } from './memory-log.fixture';
import { DAY, line, route, timetable, UNDATED } from '@kulkutie/test-trains';

let log: MemoryLog;
beforeEach(() => {
  log = new MemoryLog();
});

/** Each call is a new shift, so nothing is remembered but by the log. */
const play = (...messages: Message[]) => log.judge().handle(messages.map((message) => log.accept(message)));
const changes = () => log.dataOf<TrackChange>(typeOfKind('trackchange'));
const tracks = () => changes().map(({ change, track }) => `${change} ${track}`);
const toAndFro = (count: number, more: Partial<RouteSet> = {}) =>
  Array.from({ length: count }, (_, i) => route('T', `10:01:${i}`, `PSL ${5 + (i % 2)}`, more));

it('names the route set as the cause, and appends a batch in one call', async () => {
  const inputs = [line(), route('T', '10:01', 'PSL 5'), route('S', '10:02', 'PSL 1')].map((one) =>
    log.accept(one),
  );
  await log.judge().handle(inputs);
  expect(changes()).toMatchObject([{ track: '5', causedBy: inputs[1]!.id }]);
  expect(log.dataOf(JUDGEMENT)).toHaveLength(2);
  expect(log.appendCalls).toBe(1);
});

it('judges by the timetable and the names that came before the route, not by later ones', async () => {
  await play(
    { stationShortCode: 'PSL', stationName: 'Pasila' },
    line(),
    route('T', '10:01', 'PSL 5'),
    { stationShortCode: 'PSL', stationName: 'Tripla' },
    line('PSL 10:07 5', { version: 2 }),
    route('T', '10:02', 'PSL 6'),
  );
  expect(
    changes().map(({ scheduledTime, text }) => [scheduledTime.slice(11, 16), text.en.split(':')[0]]),
  ).toEqual([
    ['10:05', 'Pasila'],
    ['10:07', 'Tripla'],
  ]);
});

it('reads nothing from the log for a run that it knows', async () => {
  const judge = log.judge();
  await judge.handle([line(), route('T', '10:01', 'PSL 5')].map((one) => log.accept(one)));
  log.read = () => Promise.reject(new Crash());
  await judge.handle([log.accept(route('T', '10:02', 'PSL 6'))]);
  expect(tracks()).toEqual(['CHANGED 5', 'CHANGED 6']);
});

it('reads only the run in hand after a start', async () => {
  const others = Array.from({ length: 50 }, (_, i) => ({ trainNumber: String(100 + i) }));
  await play(
    line(),
    ...others.flatMap((train) => [line(undefined, train), route('T', '10:01', 'PSL 5', train)]),
  );
  log.eventsRead = 0;
  await play(route('T', '10:01', 'PSL 6'));
  expect(tracks().at(-1)).toBe('CHANGED 6');
  expect(log.eventsRead).toBe(1);
});

it('forgets a run when its caches are full, and finds it again in the log', async () => {
  const judge = log.judge();
  const take = (...messages: Message[]) => judge.handle(messages.map((message) => log.accept(message)));
  await take(line(), route('T', '10:01', 'PSL 5'));
  await take(
    ...Array.from({ length: 10_000 }, (_, i) => route('T', '10:01', 'PSL 5', { trainNumber: `F${i}` })),
  );
  log.eventsRead = 0;
  await take(route('T', '10:02', 'PSL 4'));
  expect(tracks()).toEqual(['CHANGED 5', 'RESTORED 4']);
  // The timetable, the first change and its judgement.
  expect(log.eventsRead).toBe(3);
});

it('keeps dated and undated waiting routes in log order across shifts', async () => {
  await play(route('T', '10:01', 'PSL 5'));
  await play(route('T', '10:01', 'PSL 6', UNDATED));
  await play(
    route('T', '10:01', 'PSL 7'),
    route('T', '10:11', 'TKL 7'),
    route('T', '10:11', 'TKL 1', UNDATED),
  );
  await play(line());
  expect(tracks()).toEqual(['CHANGED 7', 'CHANGED 1']);
});

it('gives an undated route to one run only', async () => {
  const next = timetable(['HKI 33:00 8', 'PSL 33:05 4', 'LH 34:00 3'], { departureDate: '2025-02-11' });
  await play(route('T', '21:30', 'PSL 5', UNDATED));
  await play(line());
  await play(next);
  expect(changes()).toMatchObject([{ departureDate: DAY }]);
});

it('chooses no other run when a route is given again after a restart, and the train has since been late', async () => {
  const inputs = [
    timetable(['HKI 20:00 8', 'TPE 23:30 1', 'OL 29:00 2']),
    timetable(['HKI 44:00 8', 'TPE 47:30 1', 'OL 53:00 2'], { departureDate: '2025-02-11' }),
    route('T', '26:28', 'TPE 3', { departureDate: '2025-02-11' }),
    route('T', '23:00', 'HKI 8 > P1'),
  ].map((message) => log.accept(message));
  await log.judge().handle(inputs);
  const written = log.written();
  await log.judge().handle(inputs);
  expect(log.written()).toEqual(written);
});

it('finds a run that left two days before an undated route', async () => {
  await play(timetable(['HKI 21:00 8', 'KLI 37:00 1']), route('T', '48:30', 'KLI 2', UNDATED));
  expect(changes()).toMatchObject([{ departureDate: DAY, stationCode: 'KLI' }]);
});

it('judges the waiting routes with the next route, if their timetable was imported', async () => {
  await play(route('T', '10:01', 'PSL 5'));
  log.accept(line());
  log = log.restored();
  await play(route('T', '10:11', 'TKL 1'));
  expect(tracks()).toEqual(['CHANGED 5', 'CHANGED 1']);
});

it('rebuilds a long run from its last snapshot', async () => {
  await play(line(), route('T', '09:59', 'HKI 9'), ...toAndFro(3000));
  log.eventsRead = 0;
  await play(route('T', '11:30', 'HKI 8'), route('T', '11:30', 'PSL 6'));
  expect(tracks().slice(3000)).toEqual(['CHANGED 6', 'RESTORED 8']);
  expect(log.eventsRead).toBeLessThan(500);
});

it('knows its own work again behind a snapshot', async () => {
  const inputs = [line(), ...toAndFro(400)].map((one) => log.accept(one));
  await log.judge().handle(inputs);
  await log.judge().handle(inputs);
  expect(changes()).toHaveLength(400);
});

it('announces one outcome of thousands of waiting routes, though it crashes among them', async () => {
  await play(...toAndFro(5000, UNDATED));
  const input = log.accept(line());
  log.crashAfter = 3000;
  await expect(log.judge().handle([input])).rejects.toBeInstanceOf(Crash);
  log.crashAfter = Infinity;
  await log.judge().handle([input]);
  expect(tracks()).toEqual(['CHANGED 6']);
  expect(log.dataOf<Judgement>(JUDGEMENT).filter(({ waited }) => waited)).toHaveLength(5000);
});

it('sets aside what the rules fail on, and goes on', async () => {
  const badRoute = {
    ...route('T', '10:00', 'PSL 9'),
    intermediateRouteSections: null,
  } as unknown as RouteSet;
  const badTimetable = { ...line(), version: 2, timeTableRows: null } as unknown as Timetable;
  const inputs = [line(), badRoute, badTimetable, route('T', '10:01', 'PSL 5')].map((one) => log.accept(one));
  await log.judge().handle(inputs);
  await play(route('T', '10:02', 'PSL 4'));
  expect(log.setAside).toEqual([inputs[1]!.id, inputs[2]!.id]);
  expect(tracks()).toEqual(['CHANGED 5', 'RESTORED 4']);
});

it('sets nothing aside when the log is down', async () => {
  const input = log.accept(route('T', '10:01', 'PSL 5'));
  log.read = () => Promise.reject(new Crash());
  await expect(log.judge().handle([input])).rejects.toBeInstanceOf(Crash);
  expect(log.setAside).toEqual([]);
});

it('gives each move an ID of its own, though one version goes to and fro', async () => {
  await play(...['4', '5', '4', '5', '4'].map((track) => line(`PSL 10:05 ${track}`)));
  const ids = log.events.filter(({ type }) => type === typeOfKind('trackchange')).map(({ id }) => id);
  expect(new Set(ids).size).toBe(4);
});

it('does not read all of a run again for each version that comes before its next route', async () => {
  const versions = Array.from({ length: 200 }, (_, nth) => line(`PSL 10:05 ${4 + (nth % 2)}`));
  await play(route('T', '10:01', 'PSL 6'), ...versions);
  expect(tracks()).toEqual(['CHANGED 6']);
  expect(log.eventsRead).toBeLessThan(3 * versions.length);
});
