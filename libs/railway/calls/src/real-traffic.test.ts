import { at, DAY, line, RING, route, timetable, UNDATED } from '@kulkutie/test-trains';
import { given, Railway, received } from './given.fixture';

const toTrack5 = route('T', '10:01', 'PSL 5');
const CHANGE = 'CHANGED PSL 10:05 ARRIVAL+DEPARTURE 4>5';
const stops = (...middle: string[]) => ['HKI 10:00 8', ...middle, 'LH 11:00 3'];

describe('whose calls', () => {
  it.each([
    { trainCategory: 'Cargo' },
    { trainCategory: 'Commuter', trainType: 'HV' },
    { carriesPassengers: false },
  ])('tells nothing of a train with %j', (train) => {
    given(line(undefined, train)).when(toTrack5).givesNothing('no-passengers');
    given(line(undefined, train))
      .when(line('PSL 10:05 6', { ...train, version: 2 }))
      .givesNothing();
  });

  it('counts the last stop of a train that is cut short, and shows the train as going there', () => {
    const railway = new Railway();
    const cut = timetable(['HKI 10:00 8', 'PSL 10:05 4 pass departure-cancelled', 'LH 11:00 3 cancelled']);
    expect(railway.take(cut, toTrack5).changes).toMatchObject([{ appliesTo: ['ARRIVAL'], track: '5' }]);
    expect(railway.view()).toMatchObject({ origin: 'HKI', terminus: 'PSL' });
  });
});

describe('a passenger track', () => {
  it.each(['6203', '-', '?', '000'])('is not %s', (track) => {
    given(line())
      .when(route('T', '10:01', `PSL ${track}`))
      .givesNothing('no-passenger-track');
  });

  it('wins over an internal track of the same station', () => {
    given(line())
      .when(route('T', '10:05', 'PSL 5 > PSL 6203'))
      .gives('CHANGED PSL 10:06 DEPARTURE 4>5');
  });

  it('is not one that the timetable calls unknown', () => {
    given(line('PSL 10:05 4 unknown'))
      .when(route('T', '10:01', 'PSL 4'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE null>4');
  });
});

describe('a row that is over', () => {
  it('is moved by no later route', () => {
    given(line('PSL 10:05 4 actual=10:06'))
      .when(route('T', '10:07', 'PSL 5'))
      .givesNothing('row-over');
  });

  it('is so by the actual time of a later row', () => {
    given(timetable(stops('PSL 10:05 4', 'TKL 10:15 2 actual=10:16')))
      .when(route('T', '10:17', 'PSL 5'))
      .givesNothing('row-over');
  });

  it('leaves the departure of a train that has only arrived', () => {
    given(line('PSL 10:05/10:09 4 arrived=10:05'))
      .when(route('T', '10:07', 'PSL 5'))
      .gives('CHANGED PSL 10:09 DEPARTURE 4>5');
  });

  it('was not over for a route that was set before the train came', () => {
    given(line('PSL 10:05 4 actual=10:06')).when(toTrack5).gives(CHANGE);
  });

  it('is over for a version, and for the routes that it releases, by any actual time', () => {
    given(toTrack5).when(line('PSL 10:05 4 actual=10:06')).givesNothing('row-over');
    given(line())
      .when(line('PSL 10:05 6 actual=10:06', { version: 2 }))
      .givesNothing('row-over');
  });

  it('keeps the track that MIKU was told', () => {
    given(line(), line('PSL 10:05/10:06 5', { version: 2 }))
      .when(line('PSL 10:05/10:06 6 actual=10:06', { version: 3 }))
      .shows('PSL', '4/5 PLANNED TIMETABLE', '4/5 PLANNED TIMETABLE');
  });

  it('is so 10 minutes after a route out of a later call, unless that is cancelled', () => {
    const out = route('T', '10:16', 'TKL 2 > P9');
    given(line(), out)
      .when(route('T', '10:26', 'PSL 5'))
      .gives(CHANGE);
    given(line(), out)
      .when(route('T', '10:26:01', 'PSL 5'))
      .givesNothing('row-over');
    given(line(), out, route('C', '10:17', 'TKL 2 > P9'))
      .when(route('T', '10:40', 'PSL 5'))
      .gives(CHANGE);
  });
});

describe('a cancel', () => {
  const [out, cancelIn] = [route('T', '10:05', 'PSL 5 > P9'), route('C', '10:05:30', 'PSL 5')];

  it('withdraws nothing while the route out backs the track, and all of it when that goes too', () => {
    given(line(), toTrack5, out).when(cancelIn).givesNothing('still-backed');
    given(line(), toTrack5, out, cancelIn)
      .when(route('C', '10:06', 'PSL 5 > P9'))
      .gives('WITHDRAWN PSL 10:05 ARRIVAL+DEPARTURE 5>5');
  });

  it('of the route out opens the arrival again', () => {
    given(line(), route('T', '10:00', 'PSL 4 > P9'), route('C', '10:00:30', 'PSL 4 > P9'))
      .when(toTrack5)
      .gives(CHANGE);
  });
});

describe('time', () => {
  it('chooses the visit of a held ring train by its estimates', () => {
    const held = RING.map(
      (stop) => `${stop} estimate=10:${Number(stop.slice(7, 9)) + (stop.includes('11:') ? 95 : 35)}`,
    );
    given(timetable(held))
      .when(route('T', '10:37', 'PSL 3'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3');
  });

  it('expects a train as late as its routes show, from there on', () => {
    const railway = new Railway();
    railway.take(line(), route('T', '10:30', 'PSL 4'));
    expect(railway.view()!.calls.map((call) => (call.arrival ?? call.departure)!.expectedTime)).toEqual(
      ['10:00', '10:30', '10:34', '10:39', '11:22'].map(at),
    );
  });
});

describe('a wrong date', () => {
  const tomorrow = timetable(['HKI 34:00 8', 'PSL 34:05 4', 'LH 35:00 3'], { departureDate: '2025-02-11' });

  it.each(['2025-02-11', '2025-02-09', '1970-01-01'])(
    'of %s gives way to the run that is near',
    (departureDate) => {
      const misdated = route('T', '10:01', 'PSL 5', { departureDate });
      given(line(), tomorrow).when(misdated).gives({ departureDate: DAY });
      given(misdated).when(line(), tomorrow).gives({ departureDate: DAY });
    },
  );

  it('stands where no other run is within 2 hours', () => {
    given(line(), tomorrow)
      .when(route('T', '12:07', 'PSL 5', { departureDate: '2025-02-11' }))
      .gives({ departureDate: '2025-02-11' });
  });
});

describe('a TimeStamp ahead of its receipt', () => {
  it('makes no later route older, and shows no lateness', () => {
    const railway = new Railway();
    const { changes } = railway.take(
      line(),
      received('10:01', route('T', '11:01', 'PSL 5')),
      received('10:02', route('T', '10:02', 'PSL 6')),
    );
    expect(changes.map(({ track }) => track)).toEqual(['5', '6']);
    expect(railway.view()!.calls[1]!.arrival!.expectedTime).toBe(at('10:05'));
  });

  it('is still the time that a change names', () => {
    given(line('PSL 10:05 4 pass'), received('10:01', route('T', '11:01', 'PSL 5')))
      .when(received('10:02', line(undefined, { version: 2 })))
      .gives({ track: '5', routeSetAt: at('11:01') });
  });

  it('gives way to the receipt in choosing the visit and the run', () => {
    given(timetable(RING))
      .when(
        received('10:02', route('T', '11:02', 'PSL 3')),
        received('10:52', route('T', '9999:00', 'PSL 8', UNDATED)),
      )
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3', 'CHANGED PSL 10:55 ARRIVAL+DEPARTURE 9>8');
  });

  it('leaves the visit to the progress of the train when no time is near', () => {
    const far = (path: string) => route('T', '99999:00', path);
    given(timetable(RING))
      .when(far('PSL 3'), far('LEN 1'), far('PSL 8'))
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 2>3', 'CHANGED PSL 10:55 ARRIVAL+DEPARTURE 9>8');
  });
});
