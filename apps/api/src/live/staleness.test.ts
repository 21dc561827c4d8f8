import { ON_THE_WAY, whyStale } from './staleness';

const NOW = Date.parse('2026-03-02T12:00:00Z');
const sources = [
  { sender: 'esko', recorded: NOW - 60_000 },
  { sender: 'former', recorded: NOW - 25 * 3_600_000 },
];
const waits = (sender, waitingSeconds, more) => ({
  ingest: { inputs: { [sender]: { waitingSeconds } }, ...more },
});
const WAITING = "input from one of the station's senders is waiting";

it.each([
  ['all is well', {}, undefined],
  ['its sender has waited 10 seconds', waits('esko', 10), WAITING],
  ['its sender has waited 9 seconds', waits('esko', 9), undefined],
  ["another station's sender floods", waits('noisy', 600, { lagSeconds: 600 }), undefined],
  ['a sender of over a day ago waits', waits('former', 600), undefined],
  ['miku has not reached its last route', { miku: { lagSeconds: 61 } }, 'miku is behind'],
  ["miku is behind with other stations' routes", { miku: { lagSeconds: 30 } }, undefined],
  ['api has not read the log', { api: { lagSeconds: 11 } }, 'api is behind'],
  ['validation waits for the log', { validation: { role: 'waiting' } }, 'validation is not working'],
])('when %s', (_, differences, reason) => {
  const reports = ON_THE_WAY.map((service) => ({
    service,
    role: 'working',
    lagSeconds: 0,
    ...differences[service],
  }));
  expect(whyStale(ON_THE_WAY, reports, () => sources, NOW)).toBe(reason);
});
