import { callsHit } from './calls-hit';
import { reachOf, routeHit } from './impact';
import { learn } from './learn';
import { LiveRoutes } from './live-routes';
import { MemoryFacts } from './memory-facts';
import {
  alone,
  AREA,
  atTampere,
  hour,
  kindOf,
  REGISTER,
  restriction,
  route,
  WHOLE_SECTION,
  work,
} from './railway.fixture';

const MINUTE = 60_000;
const TEN = Date.parse(hour(10));
const closed = (location, more = {}) => restriction('CLOSED_FROM_TRAFFIC', location, more);

function known(notification) {
  const store = new MemoryFacts();
  [...REGISTER, notification].forEach((lesson, index) => learn(store, kindOf(lesson), lesson, `1${index}`));
  return { store, reach: reachOf(store, notification, '2') };
}

describe('a live route', () => {
  const first = route('TPE:E1 TPE:V0041 TPE:008:8');
  const minutesLater = (minutes, sections, more = {}) =>
    route(sections, { timeStamp: new Date(TEN + minutes * MINUTE).toISOString(), ...more });
  function isLive(minutes, ...later) {
    const routes = new LiveRoutes();
    [first, ...later].forEach((one, id) =>
      routes.add({ id: String(id), route: one, receivedAt: Date.parse(one.timeStamp) }),
    );
    return routes.at(new Set(['TPE']), TEN + minutes * MINUTE, 0).some(({ id }) => id === '0');
  }

  it('lasts 30 minutes', () => expect([isLive(29), isLive(30)]).toEqual([true, false]));

  it('ends with its own cancel alone', () => {
    expect(isLive(5, minutesLater(1, 'TPE:E1 TPE:008:8', { routeType: 'C' }))).toBe(false);
    expect(isLive(5, minutesLater(1, 'TPE:E1 TPE:009:9', { routeType: 'C' }))).toBe(true);
  });

  it('ends with a cancel in its own second, whose time Digitraffic has rounded down', () => {
    const routes = new LiveRoutes();
    const cancel = minutesLater(0, 'TPE:E1 TPE:008:8', { routeType: 'C' });
    for (const one of [minutesLater(0.005, 'TPE:E1 TPE:008:8'), cancel])
      routes.add({ id: one.routeType, route: one, receivedAt: TEN + 2000 });
    expect(routes.at(new Set(['TPE']), TEN + MINUTE, 0)).toEqual([]);
  });

  it('ends when its train has moved on', () => {
    const routeStart = { stationInformation: { stationCode: 'TPE', commercialTrackId: '8' } };
    expect(isLive(5, minutesLater(2, 'TPE:P1', { routeStart }))).toBe(false);
    expect(isLive(5, minutesLater(2, 'LPÄ:E1 LPÄ:001'))).toBe(false);
    expect(isLive(5, minutesLater(2, 'TPE:V0060 TPE:P1'))).toBe(true);
    expect(isLive(5, minutesLater(2, 'LPÄ:E1 LPÄ:001', { trainNumber: '22' }))).toBe(true);
  });

  it('is among the last 100 of its train', () => {
    const others = Array.from({ length: 100 }, (_, nth) => minutesLater(1, `TPE:X${nth}`));
    expect([isLive(5, ...others.slice(1)), isLive(5, ...others)]).toEqual([true, false]);
  });

  it('goes by the notification’s own time where history is fed in', () => {
    const routes = new LiveRoutes();
    const now = Date.parse('2026-03-02');
    routes.add({ id: '0', route: first, receivedAt: now });
    const live = (minutes) => routes.at(new Set(['TPE']), now, TEN + minutes * MINUTE).length;
    expect([-1, 5, 31].map(live)).toEqual([0, 1, 0]);
  });

  it('is hit as it would have been, had it been set then', () => {
    const hit = (notification) => {
      const { store, reach } = known(notification);
      return (
        reach &&
        routeHit(store, reach, { id: '0', route: first, receivedAt: TEN, at: TEN + 5 * MINUTE }, '2')
          ?.severity
      );
    };
    const modified = new Date(TEN + 6 * MINUTE).toISOString();
    expect(hit(work(atTampere(alone()), { modified }))).toBe('CONFLICT');
    expect(hit(work(atTampere(AREA)))).toBe('NOTICE');
    expect(hit(work(atTampere(alone('24.60'))))).toBeUndefined();
    expect(hit(closed(atTampere(), { startDate: hour(11) }))).toBeUndefined();
    expect(hit(closed(atTampere(), { finished: hour(12) }))).toBeUndefined();
  });
});

describe('a timetabled call', () => {
  const call = (stationCode, at, shownTrack, more = {}) => {
    const row = { expectedTime: hour(at), shownTrack, cancelled: false, commercialStop: true, ...more };
    return { stationCode, arrival: row, departure: row };
  };
  const RUN = [call('HKI', 8, '8'), call('LPÄ', 9, '1'), call('TPE', 10, '8'), call('SK', 11, '1')];
  const hits = (notification, calls = RUN) =>
    callsHit(known(notification).reach!, calls).map(
      ([{ stationCode }, { severity }]) => `${stationCode} ${severity}`,
    );

  it('is hit when its station is closed whole, within the validity', () => {
    expect(hits(closed(atTampere()))).toEqual(['TPE CONFLICT']);
    expect(hits(closed(atTampere(), { endDate: hour(10) }))).toEqual([]);
    expect(hits(closed(atTampere(), { startDate: hour(10), modified: hour(11) }))).toEqual(['TPE CONFLICT']);
    expect(hits(closed(atTampere()), [call('TPE', 10, '8', { cancelled: true })])).toEqual([]);
  });

  it('is hit when its shown track is closed or restricted', () => {
    expect(hits(closed(atTampere(AREA)))).toEqual(['TPE CONFLICT']);
    expect(hits(restriction('TEMPORARY_SPEED_LIMIT', atTampere(AREA)))).toEqual(['TPE NOTICE']);
    expect(hits(closed(atTampere(AREA)), [call('TPE', 10, '9')])).toEqual([]);
  });

  it('is hit when its train goes on over a closed section, either way', () => {
    expect(hits(closed(WHOLE_SECTION))).toEqual(['LPÄ CONFLICT']);
    expect(
      hits(closed(WHOLE_SECTION), [
        call('TPE', 9, '1'),
        call('XX', 9, null, { commercialStop: false }),
        call('LPÄ', 10, '1'),
      ]),
    ).toEqual(['TPE CONFLICT']);
    expect(hits(closed(WHOLE_SECTION), RUN.slice(2))).toEqual([]);
  });
});
