import { linesOf } from './lines';

const call = (row, callId = 'a') => ({
  callId,
  departure: { scheduledTime: '2026-03-02T08:00:00.000Z', plannedTrack: '004', ...row },
});
const moved = (previousTrack, track) => ({ shownTrack: track, formerTracks: [previousTrack] });
const HIDDEN = { shownTrack: null, hidden: true };

it.each([
  ['as planned', { shownTrack: '004' }, undefined, [[undefined, '4']]],
  ['as planned', { shownTrack: '004' }, '5', []],
  ['moved twice', moved('5', '6'), undefined, [['5', '6']]],
  ['moved twice', moved('5', '6'), '4', [['4', '6']]],
  ['moved twice', moved('5', '6'), '6', [['5', '6']]],
  ['moved thrice', { shownTrack: '3', formerTracks: ['5', '6'] }, '5', [['5', '3']]],
  ['moved back', moved('5', '4'), undefined, [['5', '4']]],
  ['hidden', HIDDEN, undefined, [[undefined, undefined]]],
  ['hidden', HIDDEN, '4', [[undefined, undefined]]],
])('shows the old and the new track of a train that is %s (%#)', (_, row, platform, expected) => {
  const lines = linesOf([call(row)], 'departure', platform);
  expect(lines.map(({ oldTrack, track }) => [oldTrack, track])).toEqual(expected);
});

it('puts a late train where it was scheduled', () => {
  const calls = [
    call({ scheduledTime: '2026-03-02T08:05:00.000Z' }, 'a punctual one'),
    call({ expectedTime: '2026-03-02T08:10:00.000Z' }, 'late'),
  ];
  expect(linesOf(calls, 'departure').map(({ call }) => call.callId)).toEqual(['late', 'a punctual one']);
  expect(linesOf(calls, 'arrival')).toEqual([]);
});
