import { basisOf, hasTwoTracks, moveBehind, worstOverlap } from './reading';

it.each([
  [{ certainty: 'WITHDRAWN', trackSource: 'ROUTE' }, 'Withdrawn, from a route'],
  [{ certainty: 'WITHDRAWN', trackSource: 'OPERATOR', hidden: true }, 'Hidden by an operator'],
  [{ trackSource: 'OPERATOR', overriddenRouteTrack: '5' }, 'Set by an operator; the route goes to 5'],
])('words the row %j', (row, words) => expect(basisOf(row)).toBe(words));

it('shows both planned tracks of a call whose rows were changed to one', () => {
  const row = (plannedTrack) => ({ plannedTrack, shownTrack: '5', changed: true });
  expect(hasTwoTracks({ arrival: row('3'), departure: row('4') })).toBe(true);
  expect(hasTwoTracks({ arrival: row('3'), departure: row('3') })).toBe(false);
});

it('finds the change that gave a withdrawn track, on the same call and side', () => {
  const move = { change: 'CHANGED', stationCode: 'PSL', callId: 'first', appliesTo: ['ARRIVAL'], track: '5' };
  const withdrawal = { ...move, change: 'WITHDRAWN' };
  const others = [{ callId: 'second' }, { appliesTo: ['DEPARTURE'] }, { change: 'CONFIRMED' }];
  expect(moveBehind(withdrawal, [move, ...others.map((other) => ({ ...move, ...other })), withdrawal])).toBe(
    move,
  );
});

it("takes a section's worst overlap, at its own station", () => {
  const overlaps = [
    { sectionId: 'V1', stationCode: 'TPE', severity: 'NOTICE' },
    { sectionId: 'V1', stationCode: 'PSL', severity: 'CONFLICT' },
    { sectionId: 'V1', stationCode: 'TPE', severity: 'CONFLICT' },
  ];
  expect(worstOverlap({ sectionId: 'V1', stationInformation: { stationCode: 'TPE' } }, overlaps)).toBe(
    overlaps[2],
  );
});
