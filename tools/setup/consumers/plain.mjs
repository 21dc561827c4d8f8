// Run against the installed package: node plain.mjs NATS_URL
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { connect, Sender, subscribe } from 'kulkutie';

const require = createRequire(import.meta.url);
assert.equal(require('kulkutie').Sender, Sender);
assert.equal(require('kulkutie/schemas/route-set.schema.json').type, 'object');

const nats = await connect(process.argv[2]);
const [verdict] = await new Sender(nats, 'plain').send('routeset', { routeType: 'T' });
assert.equal(verdict.errors[0].code, 'ERR1');

let subscribed;
await new Promise((resolve, reject) => {
  const onEvent = ({ type }) => type === 'kulkutie.trackchange.v1' && resolve();
  subscribed = subscribe(nats, 'miku', { durable: 'plain', from: 'oldest' }, onEvent).catch(reject);
});
await (await subscribed).stop();
await nats.close();
