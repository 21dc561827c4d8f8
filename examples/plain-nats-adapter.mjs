// An adapter with nothing but the NATS client: publishes a file, and prints its verdicts.
//   node examples/plain-nats-adapter.mjs examples/route-set.xml
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { jetstream } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';

const payload = readFileSync(process.argv[2] ?? new URL('route-set.xml', import.meta.url));
const nats = await connect({ servers: process.env.KULKUTIE_NATS_URL ?? '127.0.0.1:4222' });

// Verdicts are not stored, so listen first.
const verdicts = nats.subscribe('kulkutie.verdict.example', { timeout: 30_000 });

// Once this resolves the payload is safe. If it fails, publish again with the same ID.
const msgID = randomUUID();
await jetstream(nats).publish('kulkutie.in.routeset.example', payload, { msgID });

const heard = new Set();
for await (const message of verdicts) {
  const results = message.json().results.filter((result) => result.msgId === msgID);
  for (const { index, status, errors } of results) {
    heard.add(index);
    console.log(status, ...errors.map((error) => `\n  ${error.code}: ${error.message}`));
  }
  if (heard.size === results[0]?.count) break;
}
await nats.close();
