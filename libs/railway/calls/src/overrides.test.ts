import fc from 'fast-check';
import { at, line, override, RING, route, timetable } from '@kulkutie/test-trains';
import { given, Railway } from './given.fixture';

const [toTrack5, cancel5] = [route('T', '10:01', 'PSL 5'), route('C', '10:02', 'PSL 5')];
const [set6, hide, release] = [override('SET', '6'), override('HIDE'), override('RELEASE')];
const version = (track: string) => line(`PSL 10:05/10:06 ${track}`, { version: 2 });

describe('SET', () => {
  it('is announced as the operator’s', () => {
    const set = given(line(), toTrack5).when(set6);
    set.gives({ change: 'CHANGED', previousTrack: '5', track: '6', source: 'OPERATOR' });
    set.shows('PSL', '4/6 CONFIRMED OPERATOR', '4/6 CONFIRMED OPERATOR');
  });

  it('holds against routes, cancels and timetables', () => {
    given(line(), set6).when(toTrack5, cancel5, version('7')).gives();
    given(line(), override('SET', '5'), toTrack5).when(cancel5).givesNothing('overridden');
  });

  it('shows a route that disagrees', () => {
    const railway = new Railway();
    railway.take(line(), set6, toTrack5);
    expect(railway.view()!.calls[1]!.arrival).toMatchObject({ shownTrack: '6', overriddenRouteTrack: '5' });
  });

  it('goes to the visit that it names', () => {
    given(timetable(RING))
      .when(override('SET', '6', { scheduledTime: at('10:55') }))
      .gives('CHANGED PSL 10:55 ARRIVAL+DEPARTURE 9>6');
  });

  it('moves no row that is over', () => {
    given(line('PSL 10:05/10:06 4 arrived=10:05')).when(set6).gives('CHANGED PSL 10:06 DEPARTURE 4>6');
  });

  it('goes for a row that a version adds or brings back', () => {
    const endingThere = timetable(['HKI 10:00 8', 'PSL 10:05 4']);
    given(endingThere, set6).when(version('4')).gives('CHANGED PSL 10:06 DEPARTURE 4>6');
    given(line(), endingThere, set6).when(version('4')).gives('CHANGED PSL 10:06 DEPARTURE 4>6');
  });

  it('waits for a cancelled stop to come back', () => {
    given(line('PSL 10:05/10:06 4 cancelled'), set6)
      .when(version('4'))
      .gives({ track: '6', source: 'OPERATOR' });
  });
});

describe('HIDE', () => {
  it('withdraws the last track, once, and shows none', () => {
    const hidden = given(line(), toTrack5).when(hide, hide);
    hidden.gives({
      change: 'WITHDRAWN',
      track: '5',
      hidden: true,
      text: expect.objectContaining({ en: expect.not.stringContaining('5') }),
    });
    hidden.shows('PSL', '4/null WITHDRAWN OPERATOR', '4/null WITHDRAWN OPERATOR');
  });

  it('ends with a message, even if the track is the same', () => {
    given(line(), hide).when(release).gives('CONFIRMED PSL 10:05 ARRIVAL+DEPARTURE 4>4');
    given(line(), hide).when(override('SET', '4')).gives('CONFIRMED PSL 10:05 ARRIVAL+DEPARTURE 4>4');
  });
});

describe('RELEASE', () => {
  it('goes to the route that stands, else to a withdrawn track, else to the timetable', () => {
    given(line(), set6, toTrack5).when(release).gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 6>5');
    given(line(), toTrack5, cancel5, set6)
      .when(release)
      .shows('PSL', '4/5 WITHDRAWN ROUTE', '4/5 WITHDRAWN ROUTE');
    given(line(), toTrack5, set6, cancel5).when(release).gives('RESTORED PSL 10:05 ARRIVAL+DEPARTURE 6>4');
    given(line(), set6, version('7')).when(release).gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 6>7');
  });

  it('does not confirm a track that is still withdrawn', () => {
    given(line(), toTrack5, cancel5, hide).when(release).gives('WITHDRAWN PSL 10:05 ARRIVAL+DEPARTURE 5>5');
  });

  it('forgets a withdrawn track that a route has since replaced', () => {
    given(line(), toTrack5, cancel5, set6, route('T', '10:03', 'PSL 7'), route('C', '10:04', 'PSL 7'))
      .when(release)
      .gives('RESTORED PSL 10:05 ARRIVAL+DEPARTURE 6>4');
  });

  it('remembers that the timetable has moved since the route', () => {
    given(line(), toTrack5, version('7'), set6, release)
      .when(cancel5)
      .gives('CHANGED PSL 10:05 ARRIVAL+DEPARTURE 5>7');
  });

  it('takes the track away if nothing else gives one', () => {
    given(line('PSL 10:05 -'), set6).when(release).gives({ change: 'WITHDRAWN', track: '6', hidden: true });
  });

  it('says nothing with no override', () => {
    given(line()).when(release).givesNothing('nothing-to-release');
  });
});

it('leaves the board as MIKU was last told, in any order', () => {
  const messages = [
    toTrack5,
    cancel5,
    route('T', '10:03', 'PSL 6'),
    set6,
    override('SET', '4'),
    hide,
    release,
    release,
  ];
  const versions = ['4', '5', '-', '4 cancelled'].map(version);
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...messages, ...versions), { minLength: 8, maxLength: 16 }),
      (sent) => {
        const railway = new Railway();
        railway.take(line());
        let told;
        for (const message of sent) {
          told = railway.take(message).changes.at(-1) ?? told;
          const { shownTrack, cancelled } = railway.view()!.calls[1]!.arrival!;
          if (told && !cancelled) expect(shownTrack).toBe(told.hidden ? null : told.track);
        }
      },
    ),
    { seed: 20250210, numRuns: 80 },
  );
});
