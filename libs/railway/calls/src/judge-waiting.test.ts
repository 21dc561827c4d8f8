import { at, line, RING, route, timetable, UNDATED } from '@kulkutie/test-trains';
import { given } from './given.fixture';

const toTrack5 = route('T', '10:01', 'PSL 5');
const cancel5 = route('C', '10:02', 'PSL 5');

describe('case 14: the route comes before the timetable', () => {
  it('waits', () => {
    given().when(toTrack5).givesNothing('no-timetable');
  });

  it('is judged when the timetable comes', () => {
    given(toTrack5)
      .when(line())
      .gives({ change: 'CHANGED', track: '5', routeSetAt: at('10:01') });
  });

  it('is judged once', () => {
    given(toTrack5, line())
      .when(line(undefined, { version: 2 }))
      .givesNothing();
  });

  it('is not judged by the timetable of another day', () => {
    given(toTrack5)
      .when(timetable(['HKI 34:00 8', 'PSL 34:05 4', 'LH 35:00 3'], { departureDate: '2025-02-11' }))
      .givesNothing();
  });

  it('announces only the last of several tracks', () => {
    given(toTrack5, cancel5, route('T', '10:03', 'PSL 6', UNDATED))
      .when(line())
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>6');
  });

  it('announces nothing when the plan came back', () => {
    given(toTrack5, route('T', '10:02', 'PSL 4'))
      .when(line())
      .givesNothing('superseded', 'already-shown');
  });

  it('announces nothing when the route was cancelled', () => {
    given(toTrack5, cancel5).when(line()).givesNothing('superseded', 'nothing-to-withdraw');
  });

  it('then compares with what passengers were told', () => {
    given(toTrack5, cancel5, line())
      .when(route('T', '10:03', 'PSL 5'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5');
  });

  it('announces a route that was set again as a plain change', () => {
    given(toTrack5, cancel5, route('T', '10:03', 'PSL 5'))
      .when(line())
      .gives({ change: 'CHANGED', previousTrack: '4', routeSetAt: at('10:03') });
  });

  it('announces a route in and a route out as one change', () => {
    given(toTrack5, route('T', '10:05', 'PSL 5 > P9'))
      .when(line())
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5');
  });

  it('announces each row and each station', () => {
    given(toTrack5, route('T', '10:05', 'PSL 6 > TKL 1'))
      .when(line())
      .gives(
        'CHANGED PSL 10:05 ARRIVAL 4>5',
        'CHANGED PSL 10:06 DEPARTURE 4>6',
        'CHANGED TKL 10:15 ARRIVAL+DEPARTURE 2>1',
      );
  });

  it('does not let an old route replace a newer one', () => {
    given(toTrack5, route('T', '10:00', 'PSL 6'))
      .when(line())
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5');
  });

  it('lets a later cancel withdraw the outcome', () => {
    given(toTrack5, line()).when(cancel5).gives('WITHDRAWN PSL 10:05 ARRIVAL+DEPARTURE 5>5');
  });

  it('learns lateness from the routes that waited', () => {
    given(route('T', '10:40', 'HKI 1 > P1'), route('T', '10:43', 'PSL 3'))
      .when(timetable(RING))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3');
  });
});
