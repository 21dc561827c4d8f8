// A station screen that boots with nothing: prints the departures, and again after each change.
//   node examples/screen.mjs PSL
import { connect, watchStation } from 'kulkutie';

const nats = await connect(process.env.KULKUTIE_NATS_URL ?? 'nats://127.0.0.1:4222');
const calls = new Map();

const screen = await watchStation(nats, process.argv[2] ?? 'PSL', ({ type, data }) => {
  if (type === 'status') return console.log(data.stale ? `Out of date: ${data.reason}` : 'Up to date');
  if (type === 'board') calls.clear();
  for (const call of type === 'board' ? data.calls : [data]) {
    if (call.removed || !call.departure) calls.delete(call.callId);
    else calls.set(call.callId, call);
  }
  const departures = [...calls.values()].map(({ trainNumber, terminus, plannedTerminus, departure }) => {
    const track = departure.cancelled ? 'cancelled' : `track ${departure.shownTrack ?? '-'}`;
    return `${departure.expectedTime}  ${trainNumber} to ${departure.cancelled ? plannedTerminus : terminus}  ${track}`;
  });
  console.log(`\n${departures.sort().slice(0, 10).join('\n')}`);
});

process.once('SIGINT', () => screen.stop());
await screen.closed;
await nats.close();
