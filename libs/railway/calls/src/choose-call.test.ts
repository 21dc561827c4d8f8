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
    expect(railway.view()!.calls[3]!.arrival!.expectedTime).toBe(at('11:35'));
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

  it('withdraws nothing at the other call', () => {
    given(ring, route('T', '10:02', 'PSL 3'))
      .when(route('C', '10:52', 'PSL 3'))
      .givesNothing('nothing-to-withdraw');
  });
});
