import { at, line, override, route } from '@kulkutie/test-trains';
import { given, received } from './given.fixture';

const train = received('06:00', line());
const toTrack5 = route('T', '10:01', 'PSL 5');
const tooLate = received('10:40', toTrack5);
const version = (clock: string, pasila: string) =>
  received(clock, line(`PSL 10:05/10:06 ${pasila}`, { version: 2 }));
const fresh = (clock: string, path: string) => received(clock, route('T', clock, path));

describe('a track change expires', () => {
  it.each([
    ['its last row', received('10:01', toTrack5), '10:36'],
    ['a later route', fresh('10:20', 'PSL 5'), '10:50'],
    ['an override', received('19:00', override('SET', '5')), '19:30'],
    ['a version', version('11:00', '5'), '11:30'],
  ])('30 minutes after %s', (_, cause, clock) => {
    const { changes } = given(train).when(cause);
    expect(changes.map(({ expiresAt, expired }) => [expiresAt, expired])).toEqual([[at(clock), undefined]]);
  });

  it('with a version, at most 6 hours after the row', () => {
    given(train)
      .when(version('19:00', '5'))
      .gives({ expiresAt: at('16:36'), expired: true });
  });

  it('at once if its rows are over', () => {
    given(train, version('10:07', '4 actual=10:06'))
      .when(received('10:08', toTrack5))
      .gives({ expiresAt: at('10:08'), expired: true });
  });

  it('only when its rows are over, if it corrects one that was sent', () => {
    const [sent, correction] = [received('10:01', toTrack5), received('13:00', route('T', '10:02', 'PSL 6'))];
    expect(given(train, sent).when(correction).changes[0]).not.toHaveProperty('expiresAt');
    given(train, sent, version('10:07', '4 actual=10:06')).when(correction).gives({ expired: true });
  });

  it('never in a log that is fed the past', () => {
    expect(given(line()).when(toTrack5).changes[0]).not.toHaveProperty('expiresAt');
  });
});

describe('a change that has expired', () => {
  it('is logged and shown', () => {
    const outcome = given(train).when(tooLate);
    outcome.gives({ track: '5', expired: true });
    outcome.shows('PSL', '4/5 CONFIRMED ROUTE', '4/5 CONFIRMED ROUTE');
  });

  it.each([
    ['the same route again', fresh('10:41', 'PSL 5'), '4>5'],
    ['another route', fresh('10:41', 'PSL 6'), '4>6'],
    ['an override', received('10:41', override('SET', '5')), '4>5'],
    ['a new estimate', version('10:41', '4 estimate=10:50'), '4>5'],
    ['a route out of the station before', fresh('10:41', 'HKI 8 > P1'), '4>5'],
  ])('is told from the last track that was sent, once, after %s', (_, cause, move) => {
    const outcome = given(train, tooLate).when(cause, fresh('10:42', `PSL ${move.at(-1)}`));
    outcome.gives(`CHANGED PSL 10:05 ARRIVAL+DEPARTURE ${move}`);
    expect(outcome.changes[0]).not.toHaveProperty('expired');
  });

  it('is not told by a cause that finds the train gone, or that is as late', () => {
    given(train, tooLate).when(fresh('10:41', 'TKL 2'), version('10:42', '4 estimate=10:07')).gives();
    given(train, tooLate)
      .when(received('10:41', route('T', '10:02', 'PSL 5')))
      .gives();
  });

  it('makes no later change a correction', () => {
    given(train, tooLate)
      .when(received('10:41', route('T', '10:02', 'PSL 6')))
      .gives({ track: '6', expired: true });
  });

  it('is undone with no word to passengers', () => {
    given(train, tooLate).when(fresh('10:41', 'PSL 4')).gives({ change: 'RESTORED', expired: true });
    expect(
      given(train, tooLate, fresh('10:41', 'PSL 4')).when(fresh('10:42', 'PSL 6')).changes,
    ).toMatchObject([{ previousTrack: '4', expiresAt: at('11:12') }]);
  });
});
