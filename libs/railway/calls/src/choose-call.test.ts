import { at, RING, route, timetable } from '@kulkutie/test-trains';
import { given, Railway } from './given.fixture';

const ring = timetable(RING);

describe('case 11: the train calls at the station twice', () => {
  it('takes the nearest call', () => {
    given(ring)
      .when(route('T', '10:02', 'PSL 3'), route('T', '10:52', 'PSL 8'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3', 'CHANGED PSL 10:55 ARRIVAL+DEPARTURE 9>8');
  });

  it('keeps the calls apart', () => {
    given(ring, route('T', '10:02', 'PSL 3'))
      .when(route('T', '10:52', 'PSL 9'))
      .givesNothing('already-shown');
  });

  it('allows for lateness', () => {
    given(ring, route('T', '10:40', 'HKI 1 > P1'))
      .when(route('T', '10:43', 'PSL 3'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3');
  });

  it('allows for the lateness that the same route shows', () => {
    given(ring)
      .when(route('T', '10:40', 'HKI 1 > PSL 3'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3');
  });

  it('follows a very late train all the way round', () => {
    given(ring, route('T', '12:00', 'HKI 1 > P1'), route('T', '12:03', 'PSL 2'), route('T', '12:28', 'LEN 1'))
      .when(route('T', '12:53', 'PSL 8'), route('T', '12:58', 'HKI 17'))
      .gives('CHANGED PSL 10:55 ARRIVAL+DEPARTURE 9>8', 'CHANGED HKI 11:00 ARRIVAL 18>17');
  });

  it('never takes lateness below zero', () => {
    given(ring, route('T', '09:00', 'HKI 1'))
      .when(route('T', '10:02', 'PSL 3'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3');
  });

  it('learns lateness at a stop that is not for passengers', () => {
    given(timetable(RING.toSpliced(1, 0, 'LNL 10:02 1 pass')), route('T', '10:42', 'LNL 1'))
      .when(route('T', '10:44', 'PSL 3'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3');
  });

  it('learns no lateness from an old route', () => {
    given(ring, route('T', '10:40', 'HKI 1 > P1'), route('T', '09:59', 'HKI 1 > P1'))
      .when(route('T', '10:43', 'PSL 3'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3');
  });

  it('keeps the lateness when an old route comes for another call', () => {
    const railway = new Railway();
    railway.take(ring, route('T', '11:10', 'LEN 1'), route('T', '09:59', 'HKI 1 > P1'));
    expect(railway.view()!.calls[3]!.arrival!.expectedTime).toBe(at('11:34'));
  });

  it('matches a route start only to a call with a departure', () => {
    given(ring, route('T', '10:28', 'LEN 1'))
      .when(route('T', '10:59', 'HKI 2 > P1'))
      .gives('CHANGED HKI 10:00 DEPARTURE 1>2');
  });

  it('lets the origin win until the train has left', () => {
    given(ring, route('T', '09:50', 'HKI 1'))
      .when(route('T', '10:50', 'HKI 2'))
      .gives('CHANGED HKI 10:00 DEPARTURE 1>2');
  });

  it('lets the terminus win after a departure', () => {
    given(ring, route('T', '09:59', 'HKI 1 > P1'))
      .when(route('T', '10:58', 'HKI 17'))
      .gives('CHANGED HKI 11:00 ARRIVAL 18>17');
  });

  it('lets the terminus win after a later call', () => {
    given(ring, route('T', '10:28', 'LEN 1'))
      .when(route('T', '10:58', 'HKI 17'))
      .gives('CHANGED HKI 11:00 ARRIVAL 18>17');
  });

  it('does not prefer an origin that is cancelled', () => {
    given(timetable(RING.with(0, 'HKI 10:00 1 cancelled')))
      .when(route('T', '10:58', 'HKI 17'))
      .gives('CHANGED HKI 11:00 ARRIVAL 18>17');
  });

  it('does not move a route from a cancelled call to the other', () => {
    given(timetable(RING.with(1, 'PSL 10:05 2 cancelled')))
      .when(route('T', '10:02', 'PSL 3'))
      .givesNothing('stop-cancelled');
  });

  const OUTBOUND = 'CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3';
  const RETURN = 'CHANGED PSL 10:55 ARRIVAL+DEPARTURE 9>3';
  const punctual = timetable(RING.map((stop) => `${stop} estimate=${stop.slice(4, 9)}`));

  it.each([
    ['10:50', 'HKI 1 > PSL 3', OUTBOUND],
    ['10:50', 'HKI - E201 > XX 1 > PSL 3', OUTBOUND],
    ['10:50', 'PSL 3 > LEN -', 'CHANGED PSL 10:05 DEPARTURE 2>3'],
    ['10:10', 'LEN - > PSL 3', RETURN],
    ['10:10', 'PSL 3 > HKI 18', 'CHANGED PSL 10:55 DEPARTURE 9>3'],
  ])('goes by two stations of the route, whatever the time: %s %s', (clock, path, change) => {
    const sent = JSON.parse(JSON.stringify(route('T', clock, path)).replace(',"commercialTrackId":"-"', ''));
    given(punctual).when(sent).gives(change);
    given(sent).when(punctual).gives(change);
  });

  it('allows for a late departure with no estimates', () => {
    given(timetable(RING.with(0, 'HKI 10:00 1 actual=10:33')))
      .when(route('T', '10:35', 'PSL 3'))
      .gives(OUTBOUND);
  });

  it('passes over a call that is over, if the other is within 20 minutes', () => {
    const short = timetable([
      'HKI 10:00 1',
      'PSL 10:05 2 actual=10:05',
      'KÄP 10:15 1',
      'PSL 10:28 9',
      'HKI 10:33 8',
    ]);
    given(short)
      .when(route('T', '10:08', 'PSL 3'))
      .gives('CHANGED PSL 10:28 ARRIVAL+DEPARTURE 9>3');
    given(short)
      .when(route('T', '10:07', 'PSL 3'))
      .givesNothing('row-over');
  });

  it('withdraws nothing at the other call', () => {
    given(ring, route('T', '10:02', 'PSL 3'))
      .when(route('C', '10:52', 'PSL 3'))
      .givesNothing('nothing-to-withdraw');
  });
});
