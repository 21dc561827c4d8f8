import { at, DAY, line, RING, route, timetable } from '@kulkutie/test-trains';
import { given, Railway, received, versionIn } from './given.fixture';

const toTrack5 = route('T', '10:01', 'PSL 5');
const cancel5 = route('C', '10:02', 'PSL 5');
const ring = timetable(RING);

const version = (number: number, track: string, more = '') =>
  line(`PSL 10:05/10:06 ${track} ${more}`.trim(), { version: number });

describe('the timetable moves a row', () => {
  it('is announced like a route, with the time of receipt', () => {
    given(line())
      .when(received('09:30', version(2, '6')))
      .gives({
        change: 'CHANGED',
        source: 'TIMETABLE',
        plannedTrack: '4',
        track: '6',
        routeSetAt: at('09:30'),
      });
  });

  it('restores the plan', () => {
    given(line(), version(2, '6')).when(version(3, '4')).gives('RESTORED PSL 10:05 ARRIVAL+DEPARTURE 6>4');
  });

  it('is a new plan, and no news, over 3 hours ahead', () => {
    const early = given(received('05:00', line())).when(received('07:04:59', version(2, '6')));
    early.givesNothing('new-plan');
    early.shows('PSL', '6/6 PLANNED TIMETABLE', '6/6 PLANNED TIMETABLE');
    given(received('05:00', line()))
      .when(received('07:05:30', version(2, '6')))
      .gives('CHANGED PSL 10:05 ARRIVAL 4>6');
  });

  it('is announced however early, once MIKU has been told of the row', () => {
    const [set, cancel] = [route('T', '05:00', 'PSL 5'), route('C', '05:01', 'PSL 5')];
    given(received('04:00', line()), received('05:00', set), received('05:01', cancel))
      .when(received('05:30', version(2, '6')))
      .gives({ previousTrack: '5', track: '6' });
  });

  it('shows a first track in silence, and takes it for the plan', () => {
    const first = given(version(1, '-')).when(version(2, '6'));
    first.givesNothing('new-plan');
    first.shows('PSL', '6/6 PLANNED TIMETABLE', '6/6 PLANNED TIMETABLE');
  });

  it('takes a track away in silence, unless MIKU was told of it', () => {
    given(line())
      .when(version(2, '6203'))
      .shows('PSL', '4/null PLANNED TIMETABLE', '4/null PLANNED TIMETABLE');
    given(line(), version(2, '6'))
      .when(version(3, '-'))
      .shows('PSL', '4/6 PLANNED TIMETABLE', '4/6 PLANNED TIMETABLE');
  });

  it('tells of each visit of a ring train, and of each row that goes its own way', () => {
    given(ring)
      .when(timetable(RING.with(1, 'PSL 10:05 3').with(3, 'PSL 10:55 7/8'), { version: 2 }))
      .gives(
        'CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3',
        'CHANGED PSL 10:55 ARRIVAL 9>7',
        'CHANGED PSL 10:55 DEPARTURE 9>8',
      );
  });

  it('moves a withdrawn track', () => {
    given(line(), toTrack5, cancel5).when(version(2, '6')).gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 5>6');
  });

  it('logs no judgement for a version that only changes estimates and actual times', () => {
    const railway = new Railway();
    railway.take(line());
    const { judgements } = railway.take(line('PSL 10:05/10:06 4 estimate=10:30', { version: 2 }));
    expect(judgements).toEqual([]);
    expect(railway.view()!.calls[1]!.arrival).toMatchObject({
      estimatedTime: at('10:30'),
      expectedTime: at('10:30'),
    });
  });

  it('is not shown before miku has judged it', () => {
    const railway = new Railway();
    railway.take(line());
    railway.add(DAY, { version: versionIn({ ...version(2, '6'), latest: true }) });
    expect(railway.view()!.calls[1]!.arrival!.shownTrack).toBe('4');
  });
});

describe('a version and its route, in either order', () => {
  it('are one change', () => {
    for (const messages of [
      [toTrack5, version(2, '5')],
      [version(2, '5'), toTrack5],
    ]) {
      const both = given(line()).when(...messages);
      both.gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5');
      both.shows('PSL', '4/5 CONFIRMED ROUTE', '4/5 CONFIRMED ROUTE');
    }
  });

  it('leave the plan as it was', () => {
    given(line(), toTrack5, version(2, '5'))
      .when(route('T', '10:02', 'PSL 4'))
      .gives('RESTORED PSL 10:05 ARRIVAL+DEPARTURE 5>4');
  });

  it('let a route that stands win', () => {
    given(line(), route('T', '10:01', 'PSL 4'))
      .when(version(2, '6'))
      .givesNothing('route-stands');
  });

  it('follow the timetable after a cancel, if it has moved since the route', () => {
    given(line(), toTrack5, version(2, '6'))
      .when(cancel5)
      .gives({ change: 'CHANGED', previousTrack: '5', track: '6', source: 'TIMETABLE' });
  });

  it('withdraw the track after a cancel, if the timetable only echoed it', () => {
    const cancelled = given(line(), toTrack5, version(2, '5')).when(cancel5);
    cancelled.gives('WITHDRAWN PSL 10:05 ARRIVAL+DEPARTURE 5>5');
    cancelled.shows('PSL', '4/5 WITHDRAWN ROUTE', '4/5 WITHDRAWN ROUTE');
  });

  it('withdraw nothing if the timetable made the change', () => {
    given(line(), version(2, '5'), toTrack5).when(cancel5).givesNothing('nothing-to-withdraw');
  });

  it('never let a replaced route stand again', () => {
    given(
      line(),
      route('T', '10:01', 'PSL 4'),
      route('T', '10:05', 'PSL 4 > P9'),
      route('C', '10:06', 'PSL 4 > P9'),
    )
      .when(version(2, '6'))
      .gives('CHANGED PSL 10:06 DEPARTURE 4>6');
  });
});

describe('a stop that comes after its route', () => {
  it.each([
    ['was to be passed', version(1, '4', 'pass')],
    ['was cancelled', version(1, '4', 'cancelled')],
    ['was in a cancelled train', line(undefined, { cancelled: true })],
    ['was in an empty train', line(undefined, { trainType: 'HV' })],
    ['was not on the timetable', timetable(['HKI 10:00 8', 'LH 11:00 3'])],
  ])('is announced when it %s', (_, before) => {
    given(before, toTrack5)
      .when(version(2, '4'))
      .gives({ appliesTo: ['ARRIVAL', 'DEPARTURE'], track: '5', source: 'ROUTE', routeSetAt: at('10:01') });
    given(before, toTrack5, cancel5).when(version(2, '4')).gives();
  });

  it('gives the departure of an extended train the track of its arrival', () => {
    given(timetable(['HKI 10:00 8', 'PSL 10:05 4']), toTrack5)
      .when(version(2, '4'))
      .gives('CHANGED PSL 10:06 DEPARTURE 4>5');
  });

  const without = (number: number) => timetable(['HKI 10:00 8', 'LH 11:00 3'], { version: number });
  const endingThere = (number: number) => timetable(['HKI 10:00 8', 'PSL 10:05 4'], { version: number });
  const outOf6 = route('T', '10:04', 'PSL 6 > P9');

  it('is announced by the routes that stand, and not by those that they replaced', () => {
    given(without(1), toTrack5, outOf6)
      .when(version(2, '4'))
      .gives('CHANGED PSL 10:05 ARRIVAL 4>5', 'CHANGED PSL 10:06 DEPARTURE 4>6');
    given(endingThere(1), toTrack5, outOf6).when(version(2, '4')).gives('CHANGED PSL 10:06 DEPARTURE 4>6');
    given(without(1), toTrack5, route('T', '10:00', 'PSL 6'), cancel5)
      .when(version(2, '4'))
      .gives();
  });

  it('is no change if its first track is the route’s', () => {
    given(version(1, '-', 'pass'), toTrack5)
      .when(version(2, '5'))
      .givesNothing('route-stands');
  });

  it.each([
    ['cancelled', version(2, '4', 'cancelled')],
    ['off the timetable', without(2)],
  ])('is withdrawn if its route was cancelled while it was %s', (_, gone) => {
    given(line(), toTrack5, gone, cancel5)
      .when(version(3, '4'))
      .gives('WITHDRAWN PSL 10:05 ARRIVAL+DEPARTURE 5>5');
  });

  it('follows a move that came under its route, once that is cancelled', () => {
    given(version(1, '4', 'pass'), toTrack5, version(2, '6', 'pass'), version(3, '6'))
      .when(cancel5)
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 5>6');
  });

  it.each([
    ['was cancelled', version(1, '4', 'arrival-cancelled')],
    ['was not on the timetable', timetable(['PSL 10:06 4', 'LH 11:00 3'])],
  ])('gives the route in to an arrival that %s', (_, before) => {
    given(before, toTrack5).when(version(2, '4')).gives('CHANGED PSL 10:05 ARRIVAL 4>5');
  });

  it('gives a departure that comes back the route that was set meanwhile', () => {
    given(line(), endingThere(2), toTrack5).when(version(3, '4')).gives('CHANGED PSL 10:06 DEPARTURE 4>5');
  });

  it('takes a cancel that reaches only a dropped departure', () => {
    given(line(), route('T', '10:00', 'PSL 4 > P9'), endingThere(2), toTrack5)
      .when(cancel5)
      .givesNothing('not-a-commercial-stop');
  });

  it('keeps its identity and its track through a version without it', () => {
    const railway = new Railway();
    const { changes } = railway.take(
      line(),
      toTrack5,
      timetable(['ILR 09:40 -', 'HKI 10:00 8', 'LH 11:00 3'], { version: 2 }),
      version(3, '4'),
    );
    expect(changes).toHaveLength(1);
    expect(railway.view()!.calls[1]).toMatchObject({
      callId: changes[0]!.callId,
      arrival: { shownTrack: '5' },
    });
  });
});

describe('versions', () => {
  it('ignores an older version', () => {
    given(line('PSL 10:05/10:06 6', { version: 2 }), line())
      .when(route('T', '10:01', 'PSL 6'))
      .givesNothing('already-shown');
  });

  it('takes the later of two equal versions', () => {
    given(line(), line('PSL 10:05/10:06 6'))
      .when(route('T', '10:01', 'PSL 6'))
      .givesNothing('already-shown');
  });

  it('keeps a change through a cancellation that is taken back', () => {
    given(line(), toTrack5, line(undefined, { version: 2, cancelled: true }), line(undefined, { version: 3 }))
      .when(route('T', '10:02', 'PSL 5'))
      .givesNothing('already-shown');
  });
});

describe('a version that adds, moves or drops stops', () => {
  it('keeps a change when stops are added before it', () => {
    given(
      line(),
      toTrack5,
      timetable(['ILR 09:40 -', 'HKI 09:50/10:00 8', 'PSL 10:05 4', 'LH 11:00 3'], { version: 2 }),
    )
      .when(route('T', '10:02', 'PSL 5'))
      .givesNothing('already-shown');
  });

  it('keeps a bounded number of dropped calls, and a change through them all', () => {
    const wandering = (version: number) => {
      const stops = Array.from({ length: 50 }, (_, nth) => `S${version * 50 + nth} 12:${10 + nth} 1`);
      return timetable(['HKI 10:00 8', 'PSL 10:05 4', ...stops], { version });
    };
    const railway = new Railway();
    railway.take(line(), toTrack5);
    const versions = Array.from({ length: 12 }, (_, nth) => wandering(nth + 2));
    const { judgements, changes } = railway.take(...versions);
    expect(changes).toEqual([]);
    expect(Math.max(...judgements.flatMap(({ state }) => state.order))).toBeLessThan(2 + 200 + 2 * 50);
    const { calls } = railway.view();
    expect(new Set(calls.map(({ callId }) => callId)).size).toBe(52);
    expect(calls.map(({ arrival }) => arrival?.shownTrack)).toEqual([undefined, '5', ...Array(50).fill('1')]);
  });

  it('keeps a change when its stop moves by hours', () => {
    given(line(), toTrack5, timetable(['HKI 13:00 8', 'PSL 13:05 4', 'LH 14:00 3'], { version: 2 }))
      .when(route('T', '13:02', 'PSL 5'))
      .givesNothing('already-shown');
  });

  it('keeps a change with its visit when a ring moves by one visit', () => {
    given(
      ring,
      route('T', '10:52', 'PSL 8'),
      timetable(['HKI 10:50 1', 'PSL 10:55 2', 'LEN 11:20 1', 'PSL 11:45 9', 'HKI 11:50 18'], { version: 2 }),
    )
      .when(route('T', '10:53', 'PSL 2'), route('T', '11:42', 'PSL 8'))
      .givesNothing('already-shown', 'already-shown');
  });

  it('keeps the visits apart when a ring is shortened and moved', () => {
    given(ring, route('T', '10:02', 'PSL 3'))
      .when(timetable(['HKI 10:40 1', 'PSL 10:45 2'], { version: 2 }))
      .shows('PSL', '2/3 CONFIRMED ROUTE');
    const later = ['HKI 11:00 1', 'PSL 11:05 2', 'LEN 11:30 1', 'PSL 11:55 9', 'HKI 12:00 18'];
    given(ring, route('T', '10:52', 'PSL 8'), timetable(later.slice(0, 3), { version: 2 }))
      .when(timetable(later, { version: 3 }))
      .gives();
  });

  it('keeps a change on the second visit when the first is dropped', () => {
    given(ring, route('T', '10:52', 'PSL 8'), timetable(RING.slice(2), { version: 2 }))
      .when(route('T', '10:53', 'PSL 8'))
      .givesNothing('already-shown');
  });

  it('does not hand the change of a dropped visit to the other', () => {
    given(ring, route('T', '10:02', 'PSL 3'), timetable(RING.slice(2), { version: 2 }))
      .when(route('T', '10:53', 'PSL 9'))
      .givesNothing('already-shown');
  });

  it('keeps a change on its visit when an earlier one is added', () => {
    given(
      timetable(RING.slice(2)),
      route('T', '10:01', 'LEN 1'),
      route('T', '10:02', 'PSL 8'),
      timetable(RING, { version: 2 }),
    )
      .when(route('T', '10:03', 'PSL 3'), route('T', '10:53', 'PSL 8'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3');
  });
});
