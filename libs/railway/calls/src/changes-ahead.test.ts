import { at, line } from '@kulkutie/test-trains';
import { changesAhead } from './changes-ahead';
import { evolve, NEW_RUN, versionOf } from './run';
import { runView } from './run-view';

function ahead(pasila, clock) {
  const run = runView(evolve(NEW_RUN, { version: versionOf({ id: 'a', version: 1 }, () => line(pasila)) }));
  const changes = [
    ['5', 'ARRIVAL', 'DEPARTURE'],
    ['6', 'ARRIVAL', 'DEPARTURE'],
    ['7', 'DEPARTURE'],
    ['8', 'ARRIVAL'],
  ].map(([track, ...appliesTo]) => ({
    callId: run.calls[1].callId,
    track,
    appliesTo,
    expired: track === '8',
  }));
  return changesAhead(run, changes, Date.parse(at(clock))).map(({ track }) => track);
}

it.each([
  ['each row has its own last change that was sent', 'PSL 10:05/10:06 4', '10:00', ['6', '7']],
  ['a train that has arrived is yet to leave', 'PSL 10:05/10:06 4 arrived=10:05', '10:05', ['7']],
  ['a train that has left is over', 'PSL 10:05/10:06 4 actual=10:06', '10:07', []],
  ['a train that nothing is heard of may be late', 'PSL 10:05/10:06 4', '10:34', ['6', '7']],
  ['but not for ever', 'PSL 10:05/10:06 4', '10:36', []],
  [
    'a cancelled stop may come back, and is not told again',
    'PSL 10:05/10:06 4 cancelled',
    '10:00',
    ['6', '7'],
  ],
  ['an estimate counts', 'PSL 10:05/10:06 4 estimate=12:00', '11:59', ['6', '7']],
])('%s', (_name, pasila, clock, tracks) => expect(ahead(pasila, clock)).toEqual(tracks));
