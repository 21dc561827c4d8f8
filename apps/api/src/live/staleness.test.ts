import { ALL_SERVICES } from '@kulkutie/contracts';
import { whyStale } from './staleness';

const NOW = Date.parse('2026-03-02T12:00:00Z');
const sources = [
  { sender: 'esko', recorded: NOW - 60_000 },
  { sender: 'digitraffic', recorded: NOW - 120_000 },
  { sender: 'former', recorded: NOW - 25 * 3_600_000 },
];
const waits = (sender, waitingSeconds, more) => ({
  ingest: { inputs: { [sender]: { waitingSeconds } }, ...more },
});
const WAITING = "news from one of the station's senders is held up";

it.each([
  ['all is well', {}, undefined],
  ['its sender has waited 10 seconds', waits('esko', 10), WAITING],
  ['its sender has waited 9 seconds', waits('esko', 9), undefined],
  ["another station's sender floods", waits('noisy', 600, { lagSeconds: 600 }), undefined],
  ['a sender of over a day ago waits', waits('former', 600), undefined],
  ['its sender has been paused for over a day', waits('former', 86_500), WAITING],
  ['Digitraffic does not answer', { connector: { lagSeconds: 15 } }, WAITING],
  ['the connector does not work', { connector: { role: 'starting' } }, WAITING],
  ['routing does not work, which no board needs', { routing: { role: 'waiting' } }, undefined],
  ['miku has not reached its last route', { miku: { lagSeconds: 61 } }, 'miku is behind'],
  ["miku is behind with other stations' routes", { miku: { lagSeconds: 30 } }, undefined],
  ['api has not read the log', { api: { lagSeconds: 11 } }, 'api is behind'],
  ['validation waits for the log', { validation: { role: 'waiting' } }, 'validation is not working'],
])('when %s', (_, differences, reason) => {
  const reports = ALL_SERVICES.map((service) => ({
    service,
    role: 'working',
    lagSeconds: 0,
    ...differences[service],
  }));
  expect(whyStale(ALL_SERVICES, reports, () => sources, NOW)).toBe(reason);
});
