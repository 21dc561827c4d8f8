import { readSettings } from '@kulkutie/settings';
import { natsOptionsOf } from './connect';

it.each([
  ['nats://user:secret@nats.example:4222', '', {}],
  ['127.0.0.1:4222,token@nats.example:4222', '', {}],
  ['nats://user:secret@nats.example:4222', 'true', undefined],
  ['nats://user:secret@[::1]:4222', '', undefined],
  ['nats://nats.example:4222', '', undefined],
])('asks for TLS where a login would leave the machine: %s %s', (url, plain, tls) => {
  expect(natsOptionsOf(readSettings({ KULKUTIE_NATS_URL: url, KULKUTIE_PLAIN_NETWORK: plain })).tls).toEqual(
    tls,
  );
});
