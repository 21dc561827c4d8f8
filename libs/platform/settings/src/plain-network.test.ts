import { httpTlsOf } from './http-tls';
import { needsTls } from './plain-network';
import { logUrlOf, readSettings } from './settings';

it('wants TLS beyond loopback, unless the operator trusts the network or the host', () => {
  const hosts = ['localhost', '[::1]', 'nats', '192.0.2.1'];
  const needing = (settings) => hosts.filter((host) => needsTls(settings, host));
  expect(needing({})).toEqual(['nats', '192.0.2.1']);
  expect(needing({ plainHosts: ['nats'] })).toEqual(['192.0.2.1']);
  expect(needing({ plainNetwork: true })).toEqual([]);
});

it.each([
  [httpTlsOf, { KULKUTIE_HOST: '0.0.0.0' }],
  [logUrlOf, { KULKUTIE_LOG_URL: 'esdb://admin:secret@log.example:2113?tls=false' }],
  [
    logUrlOf,
    { KULKUTIE_LOG_URL: 'kurrentdb://admin:secret@localhost:1,log.example:2?a=1&tlsVerifyCert=false' },
  ],
])('refuses setting %# with the way out, and no secret', (use, env) => {
  expect(() => use(readSettings(env))).toThrow(/^(?!.*secret).*--plain-network/);
  expect(() => use(readSettings({ ...env, KULKUTIE_PLAIN_NETWORK: 'true' }))).not.toThrow();
});
