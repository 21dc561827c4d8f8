import { at, DAY, line, route } from '@kulkutie/test-trains';
import { given } from './given.fixture';

const toTrack5 = route('T', '10:01', 'PSL 5');
const cancel5 = route('C', '10:02', 'PSL 5');

describe('case 1: a T route gives another track', () => {
  it('announces the change', () => {
    given(line())
      .when(toTrack5)
      .gives({
        change: 'CHANGED',
        trainNumber: '7',
        departureDate: DAY,
        stationCode: 'PSL',
        appliesTo: ['ARRIVAL', 'DEPARTURE'],
        scheduledTime: at('10:05'),
        plannedTrack: '4',
        previousTrack: '4',
        track: '5',
        routeSetAt: at('10:01'),
      });
  });

  it('announces it once', () => {
    given(line(), toTrack5)
      .when(route('T', '10:02', 'PSL 5'))
      .givesNothing('already-shown');
  });

  it('compares with the shown track, not the planned one', () => {
    given(line(), toTrack5)
      .when(route('T', '10:02', 'PSL 6'))
      .gives({ change: 'CHANGED', plannedTrack: '4', previousTrack: '5', track: '6' });
  });

  it('tells of arrival and departure apart when they stood differently', () => {
    given(line(), line('PSL 10:05/10:06 6/5', { version: 2 }))
      .when(route('T', '10:04', 'PSL 7'))
      .gives('CHANGED PSL 10:05 ARRIVAL 6>7', 'CHANGED PSL 10:06 DEPARTURE 5>7');
  });
});

describe('case 2: the planned track again', () => {
  it('restores it', () => {
    given(line(), toTrack5)
      .when(route('T', '10:02', 'PSL 4'))
      .gives('RESTORED PSL 10:05 ARRIVAL+DEPARTURE 5>4');
  });

  it('restores it after a withdrawal', () => {
    given(line(), toTrack5, cancel5)
      .when(route('T', '10:03', 'PSL 4'))
      .gives('RESTORED PSL 10:05 ARRIVAL+DEPARTURE 5>4');
  });

  it('leaves no change to withdraw', () => {
    given(line(), toTrack5, route('T', '10:02', 'PSL 4'))
      .when(route('C', '10:03', 'PSL 4'))
      .givesNothing('nothing-to-withdraw');
  });
});

describe('case 3: a T route gives the shown track', () => {
  it('says nothing', () => {
    given(line())
      .when(route('T', '10:01', 'PSL 4'))
      .givesNothing('already-shown');
  });

  it('ignores leading zeros and letter case on both sides', () => {
    given(line('PSL 10:05 003'))
      .when(route('T', '10:01', 'PSL 3'))
      .givesNothing('already-shown');
    given(line('PSL 10:05 5B'))
      .when(route('T', '10:01', 'PSL 05b'))
      .givesNothing('already-shown');
  });

  it('tells track 10 from track 1', () => {
    given(line('PSL 10:05 1'))
      .when(route('T', '10:01', 'PSL 010'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 1>10');
  });
});

describe('case 4: a C route cancels the route behind a change', () => {
  it('withdraws the change, and keeps the shown track', () => {
    given(line(), toTrack5).when(cancel5).gives('WITHDRAWN PSL 10:05 ARRIVAL+DEPARTURE 5>5');
  });

  it('withdraws it once', () => {
    given(line(), toTrack5, cancel5)
      .when(route('C', '10:03', 'PSL 5'))
      .givesNothing('already-withdrawn');
  });

  it('compares the next route with the track that stayed', () => {
    given(line(), toTrack5, cancel5)
      .when(route('T', '10:03', 'PSL 6'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 5>6');
  });

  it('needs a change', () => {
    given(line(), route('T', '10:01', 'PSL 4'))
      .when(route('C', '10:02', 'PSL 4'))
      .givesNothing('nothing-to-withdraw');
  });

  it('needs the same track', () => {
    given(line(), route('T', '10:01', 'E1 > PSL 5 > P9'))
      .when(route('C', '10:02', 'E1 > PSL 6 > P9'))
      .givesNothing('nothing-to-withdraw');
  });

  it('needs the same route end', () => {
    given(line(), route('T', '10:01', 'PSL 5 005'))
      .when(route('C', '10:02', 'PSL 5 015'))
      .givesNothing('nothing-to-withdraw');
  });

  it('leaves the change when only the route out is cancelled', () => {
    given(line(), toTrack5, route('T', '10:05', 'PSL 5 > P9'))
      .when(route('C', '10:06', 'PSL 5 > P9'))
      .givesNothing('still-backed');
  });

  it('withdraws a change of departure', () => {
    given(line(), route('T', '09:58', 'HKI 9 > P1'))
      .when(route('C', '09:59', 'HKI 9 > P1'))
      .gives('WITHDRAWN HKI 10:00 DEPARTURE 9>9');
  });
});

describe('case 5: the shown track after a withdrawal', () => {
  it('confirms it, once', () => {
    given(line(), toTrack5, cancel5)
      .when(route('T', '10:03', 'PSL 5'), route('T', '10:04', 'PSL 5'))
      .gives('CONFIRMED PSL 10:05 ARRIVAL+DEPARTURE 5>5');
  });

  it('puts the confirming route behind the change', () => {
    given(line(), toTrack5, cancel5, route('T', '10:03', 'PSL 5 015'))
      .when(route('C', '10:04', 'PSL 5 015'))
      .gives('WITHDRAWN PSL 10:05 ARRIVAL+DEPARTURE 5>5');
  });
});

describe('case 6: routes that mean nothing to passengers', () => {
  it('passes over a shunting route, which does not wait either', () => {
    given()
      .when(route('S', '10:01', 'PSL 5'), line())
      .givesNothing('shunting');
  });

  it('passes over a route with no train number', () => {
    given(line())
      .when(route('T', '10:01', 'PSL 5', { trainNumber: undefined }))
      .givesNothing('no-train-number');
  });

  it('passes over a cancelled train', () => {
    given(line(undefined, { cancelled: true }))
      .when(toTrack5)
      .givesNothing('train-cancelled');
  });

  it('passes over a cancelled stop', () => {
    given(line('PSL 10:05 4 cancelled')).when(toTrack5).givesNothing('stop-cancelled');
  });

  it('changes only the row that is not cancelled', () => {
    given(line('PSL 10:05/10:06 4 departure-cancelled'))
      .when(toTrack5)
      .gives('CHANGED PSL 10:05 ARRIVAL 4>5');
  });

  it('passes over a stop that is not for passengers', () => {
    given(line())
      .when(route('T', '10:08', 'ML 2'))
      .givesNothing('not-a-commercial-stop');
  });

  it('passes over a station off the timetable', () => {
    given(line())
      .when(route('T', '10:08', 'TPE 2'))
      .givesNothing('not-on-timetable');
  });

  it('does not judge a route that names no commercial track', () => {
    given(line())
      .when(route('T', '10:08', 'E1 > E2'))
      .givesNothing();
  });
});

describe('case 13: a route older than one already matched', () => {
  it('says nothing', () => {
    given(line(), toTrack5)
      .when(route('T', '10:00', 'PSL 6'))
      .givesNothing('older-route');
  });

  it.each([
    ['10:02:01', '10:02:00.800'],
    ['10:02:00.100', '10:02:00'],
  ])('is not one that Digitraffic has put out of order by rounding: %s, then %s', (first, second) => {
    given(line(), route('T', first, 'PSL 4'))
      .when(route('T', second, 'PSL 5'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5');
  });

  it('counts a route that announced nothing', () => {
    given(line(), route('T', '10:02', 'PSL 4'))
      .when(toTrack5)
      .givesNothing('older-route');
  });

  it('counts a cancel that overtook its route', () => {
    given(line(), cancel5).when(toTrack5).givesNothing('older-route');
  });

  it('holds for an old cancel too', () => {
    given(line(), toTrack5)
      .when(route('C', '10:00', 'PSL 5'))
      .givesNothing('older-route');
  });

  it('does not count a shunting route', () => {
    given(line(), route('S', '10:02', 'PSL 4'))
      .when(toTrack5)
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5');
  });

  it('goes by log order when times are equal', () => {
    given(line(), toTrack5)
      .when(route('T', '10:01', 'PSL 6'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 5>6');
  });

  it('goes row by row', () => {
    given(line(), route('T', '10:12', 'TKL 2'), route('C', '10:04', 'PSL 4 > P9'))
      .when(toTrack5)
      .gives('CHANGED PSL 10:05 ARRIVAL 4>5');
  });
});

describe('case 16: no planned track', () => {
  it('announces the track, with null for the plan', () => {
    given(line('PSL 10:05 -'))
      .when(toTrack5)
      .gives({
        change: 'CHANGED',
        appliesTo: ['ARRIVAL', 'DEPARTURE'],
        plannedTrack: null,
        previousTrack: null,
        track: '5',
      });
  });

  it('compares the next route with what was announced', () => {
    given(line('PSL 10:05 -'), toTrack5)
      .when(route('T', '10:02', 'PSL 5'), route('T', '10:03', 'PSL 6'))
      .gives({ change: 'CHANGED', plannedTrack: null, previousTrack: '5', track: '6' });
  });
});
