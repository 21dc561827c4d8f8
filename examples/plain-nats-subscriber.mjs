// A subscriber with nothing but the NATS client: an ordinary durable JetStream consumer.
//   node examples/plain-nats-subscriber.mjs
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';

const nats = await connect({ servers: process.env.KULKUTIE_NATS_URL ?? '127.0.0.1:4222' });
const manager = await jetstreamManager(nats);

const info = await manager.consumers.add('KULKUTIE_OUT_miku', {
  durable_name: 'example-plain',
  filter_subject: 'kulkutie.out.miku.trackchange.>',
  ack_policy: 'explicit',
  // With more in flight, an event that is not acknowledged would come back after newer ones.
  max_ack_pending: 1,
});
const messages = await manager.jetstream().consumers.getConsumerFromInfo(info).consume();

process.once('SIGINT', () => messages.stop());
for await (const message of messages) {
  const { data } = message.json();
  console.log(`${data.change}: train ${data.trainNumber} at ${data.stationCode}, track ${data.track}`);
  message.ack();
}
await nats.drain();
