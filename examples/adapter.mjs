// A CTC adapter: publishes a route set, and awaits its verdict.
//   node examples/adapter.mjs
import { connect, Sender } from 'kulkutie';

const nats = await connect(process.env.KULKUTIE_NATS_URL ?? 'nats://127.0.0.1:4222');
const sender = new Sender(nats, 'example');

const verdicts = await sender.send('routeset', {
  messageId: 1203,
  timeStamp: '2026-03-02T06:26:00Z',
  clientSystem: 'ESKO',
  trainNumber: '27',
  departureDate: '2026-03-02',
  routeType: 'T',
  routeStart: { sectionId: 'E201', stationInformation: { stationCode: 'HKI' } },
  routeEnd: {
    sectionId: '006',
    stationInformation: { stationCode: 'PSL', stationUICCode: '10', commercialTrackId: '6' },
  },
});

for (const { status, id, errors, warnings } of verdicts) {
  console.log(status, id);
  for (const fault of [...errors, ...warnings]) console.log(`  ${fault.code}: ${fault.message}`);
}
await nats.close();
