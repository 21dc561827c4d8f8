import { setTimeout as pause } from 'node:timers/promises';
import { jetstream } from '@nats-io/jetstream';
import { subjects } from '@kulkutie/contracts';
import { buildTimetable } from '@kulkutie/simulator';
import { send, waitFor } from '@kulkutie/testing';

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

/** Faster traffic outruns the stand-in log on a busy machine, and the backlog then never clears. */
const PAUSE_MS = 50;
const TRAINS = 5;
const DEPARTS = Date.parse('2026-03-02T08:00:00Z');
const trackOf = (messageId) => String(5 + (Math.floor(messageId / TRAINS) % 2));

/** Takes its train to another track than the one before did, so each gives one track change. */
function changingRoute(messageId) {
  const stationInformation = {
    stationCode: 'PSL',
    stationUICCode: '10',
    commercialTrackId: trackOf(messageId),
  };
  const timeStamp = new Date(DEPARTS + messageId).toISOString();
  return numberedRoute(messageId, { timeStamp, routeEnd: { stationInformation } });
}

/** Sends route sets 1, 2, 3… as a careful adapter does: the next only after this one is acknowledged. */
export async function startTraffic(nc) {
  const stops = ['HKI', 'PSL', 'TKL'].map((station) => ({ station, track: '4' }));
  const timetables = oneTo(TRAINS).map((train) =>
    buildTimetable({ trainNumber: String(train), departsAt: DEPARTS, stops }),
  );
  await send(nc, 'timetable', timetables);
  const js = jetstream(nc, { timeout: 1500 });
  let going = true;
  const traffic = {
    sent: 0,
    async stop() {
      going = false;
      await sending;
      return traffic.sent;
    },
  };
  const sending = (async () => {
    while (going) {
      const id = traffic.sent + 1;
      const body = JSON.stringify(changingRoute(id));
      await waitFor(() => js.publish(subjects.in('routeset', 'esko'), body, { msgID: `m${id}` }));
      traffic.sent = id;
      await pause(PAUSE_MS);
    }
  })();
  return traffic;
}

/** Each route set, and its track change, is at the destinations once and in its train's order. */
export async function expectWhole(sent, ...collectors) {
  const byTrain = (ids) => ids.toSorted((a, b) => (a % TRAINS) - (b % TRAINS));
  for (const collector of collectors) {
    await collector.take(sent, 'trackchange');
    await collector.caughtUp();
    const changes = (await collector.take(0, 'trackchange')).map(
      ({ data }) => Date.parse(data.routeSetAt) - DEPARTS,
    );
    expect(byTrain(idsOf(await collector.take(0, 'routeset')))).toEqual(byTrain(oneTo(sent)));
    expect(byTrain(changes)).toEqual(byTrain(oneTo(sent)));
  }
}
