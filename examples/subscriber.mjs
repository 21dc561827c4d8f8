// A station screen: prints each track change, and after a restart goes on from where it stopped.
//   node examples/subscriber.mjs
import { connect, subscribe } from 'kulkutie';

const nats = await connect(process.env.KULKUTIE_NATS_URL ?? 'nats://127.0.0.1:4222');

// The example's train is long gone, so it is in no state. A real screen leaves `from` out.
const options = { durable: 'example-screen', from: 'oldest' };
const subscriber = await subscribe(nats, 'miku', options, (event) => {
  if (event.type === 'kulkutie.trackchange.v1') console.log(event.data.text.en);
});

process.once('SIGINT', () => subscriber.stop());
await subscriber.closed;
await nats.drain();
