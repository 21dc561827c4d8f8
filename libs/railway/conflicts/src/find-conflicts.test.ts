import fc from 'fast-check';
import type { Conflict, RouteSet } from '@kulkutie/kinds';
import { findConflicts } from './find-conflicts';
import { learn } from './learn';
import { MemoryFacts } from './memory-facts';
import {
  alone,
  AREA,
  atTampere,
  element,
  hour,
  kindOf,
  type Lesson,
  oid,
  PAIR,
  REGISTER,
  restriction,
  route,
  WHOLE_SECTION,
  work,
} from './railway.fixture';

function conflicts(lessons: Lesson[], routeSet: RouteSet): Conflict[] {
  const store = new MemoryFacts();
  [...REGISTER, ...lessons].forEach((lesson, nth) => learn(store, kindOf(lesson), lesson, `${1000 + nth}`));
  return findConflicts(store, { id: 'the route', route: routeSet, position: '9999' });
}
const alerts = (lessons: Lesson[], sections: string, more?: Partial<RouteSet>): string =>
  conflicts(lessons, route(sections, more))
    .map(({ severity }) => severity)
    .join() || 'none';

const SWITCH_WORK = work(atTampere(alone()));
const closed = restriction.bind(null, 'CLOSED_FROM_TRAFFIC');
const slow = restriction.bind(null, 'TEMPORARY_SPEED_LIMIT');

describe('the table of alerts', () => {
  it.each<[string, Lesson, string, string]>([
    ['work on a switch alone', SWITCH_WORK, 'TPE:V041', 'CONFLICT'],
    ['work on a switch alone', SWITCH_WORK, 'TPE:V410', 'none'],
    ['work on a switch alone', SWITCH_WORK, 'PSL:V041', 'none'],
    ['any restriction on a switch alone', slow(atTampere(alone())), 'TPE:V041', 'CONFLICT'],
    ['a closed area', closed(atTampere(AREA)), 'TPE:V060', 'CONFLICT'],
    ['a closed area', closed(atTampere(AREA)), 'TPE:008', 'CONFLICT'],
    ['a closed area', closed(atTampere(AREA)), 'TPE::8', 'CONFLICT'],
    ['a closed area', closed(atTampere(AREA)), 'TPE:009:8', 'none'],
    ['a closed area', closed(atTampere(AREA)), 'TPE:V041', 'none'],
    ['a closed operating point', closed(atTampere()), 'LPÄ:1 TPE:2', 'CONFLICT'],
    ['a closed operating point', closed(atTampere()), 'LPÄ:1', 'none'],
    ['a closed section', closed(WHOLE_SECTION), 'TPE:1 SJ:2 LPÄ:3', 'CONFLICT'],
    ['a closed section', closed(WHOLE_SECTION), 'TPE:1 SJ:2', 'none'],
    ['another restriction on an area', slow(atTampere(AREA)), 'TPE:008', 'NOTICE'],
    ['another restriction on a whole place', slow(atTampere()), 'TPE:008', 'none'],
    ['work on an area', work(atTampere(AREA)), 'TPE:V070', 'NOTICE'],
    ['work on an element pair', work(atTampere(PAIR)), 'TPE:V070', 'NOTICE'],
    ['a closed element pair', closed(atTampere(PAIR)), 'TPE:V060', 'NOTICE'],
    ['work on a whole operating point', work(atTampere()), 'TPE:V041', 'none'],
    ['work on a whole section', work(WHOLE_SECTION), 'TPE:1 LPÄ:1', 'none'],
  ])('%s: case %#', (_, lesson, sections, expected) => {
    expect(alerts([lesson], sections)).toBe(expected);
  });

  it('covers train and shunting routes, and not the cancelling of one', () => {
    expect(alerts([SWITCH_WORK], 'TPE:V041', { routeType: 'S' })).toBe('CONFLICT');
    expect(alerts([SWITCH_WORK], 'TPE:V041', { routeType: 'C' })).toBe('none');
  });

  it.each([
    ['TPE:1 :V002 :V041 TPE:2', 'CONFLICT'],
    [':V041 TPE:2', 'CONFLICT'],
    ['TPE:1 :V041', 'CONFLICT'],
    ['TPE:1 :V041 LPÄ:2', 'none'],
    [':V041', 'none'],
  ])("gives a section its neighbours' station if they agree: %s", (sections, expected) => {
    expect(alerts([SWITCH_WORK], sections)).toBe(expected);
  });
});

describe('an alert', () => {
  it('is one for a notification, and leads with its worst overlap', () => {
    const routeSet = route('TPE:V070 TPE:V041 TPE:V041', { departureDate: '2020-07-15' });
    const worst = {
      severity: 'CONFLICT',
      reason: 'switch-not-usable',
      stationCode: 'TPE',
      sectionId: 'V041',
      elementId: oid('24.41'),
      elementName: 'TPE V0041',
    };
    expect(conflicts([work(atTampere(AREA, alone()), { version: 4 })], routeSet)).toEqual([
      {
        ...worst,
        notificationId: '1.2.246.586.7.1.1',
        notificationVersion: 4,
        notificationKind: 'trackwork',
        trainNumber: '21',
        departureDate: '2020-07-15',
        routeType: 'T',
        routeSetAt: hour(10),
        causedBy: 'the route',
        overlaps: [expect.objectContaining({ severity: 'NOTICE', sectionId: 'V070' }), worst],
        text: 'A route for train 21 uses TPE V0041, a switch that is not usable for traffic (RT1, version 4).',
      },
    ]);
  });

  it('comes for each notification', () => {
    expect(alerts([slow(atTampere(AREA)), SWITCH_WORK], 'TPE:008 TPE:V041')).toBe('CONFLICT,NOTICE');
  });

  it('follows the register as it changes', () => {
    const renamed = [SWITCH_WORK, element('24.41', 'switch', 'TPE', 'V0042')];
    expect([alerts(renamed, 'TPE:V041'), alerts(renamed, 'TPE:V042')]).toEqual(['none', 'CONFLICT']);
  });
});

describe('what is in force', () => {
  const hoursOf = (...lessons: Lesson[]): number[] =>
    [1, 2, 3, 4, 5].filter((at) => alerts(lessons, 'TPE:V041', { timeStamp: hour(at) }) !== 'none');
  const version = (number: number, at: number, state: 'ACTIVE' | 'PASSIVE' | 'FINISHED' = 'ACTIVE'): Lesson =>
    work(atTampere(alone()), { version: number, modified: hour(at), state });

  it('is work only while it is ACTIVE', () => {
    expect(
      hoursOf(version(1, 2), version(2, 3, 'PASSIVE'), version(3, 4), version(4, 5, 'FINISHED')),
    ).toEqual([2, 4]);
  });

  it('goes by a repair, and not by the huge version that it voids', () => {
    const latest = (lesson) => ({ ...lesson, change: { latest: true } });
    expect(
      hoursOf(latest(version(9e12, 1)), latest(version(2, 3)), latest(version(3, 5, 'FINISHED'))),
    ).toEqual([3, 4]);
  });

  it('is not brought back by a late version', () => {
    expect(hoursOf(version(2, 3, 'FINISHED'), version(1, 1))).toEqual([1, 2]);
    expect(hoursOf(version(2, 2, 'PASSIVE'), version(3, 5), version(1, 1))).toEqual([1, 5]);
  });

  it('is a restriction that is SENT, inside its validity and not finished', () => {
    const valid = { startDate: hour(2), endDate: hour(5) };
    expect(hoursOf(closed(atTampere(), valid))).toEqual([2, 3, 4]);
    expect(hoursOf(closed(atTampere(), { ...valid, finished: hour(3) }))).toEqual([2]);
    expect(hoursOf(closed(atTampere(), { ...valid, state: 'DRAFT' }))).toEqual([]);
  });

  it('is the highest version logged before the route and not modified after it, whatever is logged since', () => {
    const switches = ['24.41', '24.60'];
    const anyVersion = fc.record({
      id: fc.nat(1),
      version: fc.nat(6),
      at: fc.nat(6),
      active: fc.boolean(),
      on: fc.nat(1),
    });
    const anyLog = fc.uniqueArray(anyVersion, {
      selector: ({ id, version }) => `${id} ${version}`,
      size: 'medium',
      maxLength: 12,
    });
    fc.assert(
      fc.property(anyLog, fc.nat(12), fc.nat(7), (log, logged, at) => {
        const store = new MemoryFacts();
        const positionOf = (index: number): string => String(index + 100);
        REGISTER.forEach((entry, index) => learn(store, 'elements', entry, `0${index}`));
        const decide = (): string[] =>
          findConflicts(store, {
            id: '',
            route: route('TPE:V041', { timeStamp: hour(at) }),
            position: positionOf(logged),
          }).map((each) => `${each.notificationId} ${each.notificationVersion}`);
        log.forEach(({ id, version, at, active, on }, index) => {
          const more = { id: `1.2.246.586.7.1.${id}`, version, modified: hour(at) };
          const lesson = work(atTampere(alone(switches[on])), {
            ...more,
            state: active ? 'ACTIVE' : 'FINISHED',
          });
          learn(store, 'trackwork', lesson, positionOf(index));
          decide();
        });

        const expected = [0, 1].flatMap((id) => {
          const known = log.slice(0, logged).filter((each) => each.id === id && each.at <= at);
          const highest = known.sort((a, b) => b.version - a.version)[0];
          return highest?.active && highest.on === 0 ? [`1.2.246.586.7.1.${id} ${highest.version}`] : [];
        });
        expect(decide()).toEqual(expected);
      }),
      { seed: 3, numRuns: 2000 },
    );
  });

  it('costs a route no more look-ups with 5,000 notifications elsewhere than with none', () => {
    const lookUps = (count: number): number => {
      const store = new MemoryFacts();
      REGISTER.forEach((entry, index) => learn(store, 'elements', entry, `0${index}`));
      for (let n = 0; n < count; n++) {
        learn(store, 'elements', element(`24.9000${n}`, 'switch', 'TPE', `V${1000 + n}`), `1${n + 1000}a`);
        learn(
          store,
          'trackwork',
          work(atTampere(alone(`24.9000${n}`)), { id: `1.2.246.586.7.1.${n}` }),
          `1${n + 1000}b`,
        );
      }
      let read = 0;
      const get = (key: string) => ((read += 1 + store.get(key).length), store.get(key));
      findConflicts({ get, add: store.add }, { id: '', route: route('TPE:V041 TPE:008'), position: '9999' });
      return read;
    };
    expect(lookUps(5000)).toBe(lookUps(0));
  });
});
