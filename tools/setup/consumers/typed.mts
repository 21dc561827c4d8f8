// Compiled against the installed package, as an adapter's author would.
import { connect, type ItemVerdict, Sender, subscribe, type TrackChange } from 'kulkutie';

const nats = await connect('nats://127.0.0.1:4222');
const sender = new Sender(nats, 'typed');
export const verdicts: ItemVerdict[] = await sender.send('routeset', {});
// @ts-expect-error Were the types lost, any kind would pass.
await sender.send('no-such-kind', {});

await subscribe(nats, 'miku', { durable: 'typed' }, (event): TrackChange | undefined =>
  event.type === 'kulkutie.trackchange.v1' ? event.data : undefined,
);
