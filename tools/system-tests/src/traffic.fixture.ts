import { jetstream } from '@nats-io/jetstream';
import { subjects } from '@kulkutie/contracts';
import { waitFor } from '@kulkutie/testing';

export const CORE_SERVICES = ['ingest', 'validation', 'routing'];

export const numberedRoute = (messageId, more = {}) => ({
  messageId,
  timeStamp: '2026-03-02T08:00:00Z',
  clientSystem: 'ESKO',
  trainNumber: String(1 + (messageId % 5)),
  departureDate: '2026-03-02',
  routeType: 'T',
  routeStart: { sectionId: 'E1' },
  routeEnd: { sectionId: '005', stationInformation: { stationCode: 'PSL', stationUICCode: '10' } },
  ...more,
});

export const idsOf = (events) => events.map(({ data }) => data.messageId);
export const oneTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** Sends route sets 1, 2, 3… as a careful adapter does: the next only after this one is acknowledged. */
export function startTraffic(nc) {
  const js = jetstream(nc, { timeout: 1500 });
  let going = true;
  const traffic = { sent: 0, stop: async () => ((going = false), await sending, traffic.sent) };
  const sending = (async () => {
    while (going) {
      const body = JSON.stringify(numberedRoute(traffic.sent + 1));
      await waitFor(() => js.publish(subjects.in('routeset', 'esko'), body, { msgID: `m${traffic.sent + 1}` }));
      traffic.sent++;
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
  })();
  return traffic;
}

/** Waits until a destination has got `count` more events. */
export function flowing(collector, count = 20) {
  return collector.take(collector.events.length + count);
}
