import { callWordsOf } from './call-words';

it("names a track change's direction, Helsinki day and call", () => {
  const change = {
    appliesTo: ['ARRIVAL', 'DEPARTURE'],
    scheduledTime: '2026-03-02T22:30:00Z',
    source: 'OPERATOR',
  };
  expect(callWordsOf(change)).toBe('Arrival and departure, Tue 3 Mar 00:30 · by an operator');
});
