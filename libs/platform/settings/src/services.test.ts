import { SERVICES } from '@kulkutie/contracts';
import { servicesOf, switchOf } from './services';
import { readSettings } from './settings';

it.each([
  [{}, SERVICES],
  [{ KULKUTIE_DIGITRAFFIC: 'false' }, SERVICES],
  [{ KULKUTIE_DIGITRAFFIC: 'http://127.0.0.1:1' }, [...SERVICES, 'connector']],
  [{ KULKUTIE_BRIDGES: 'bridges.yaml' }, [...SERVICES, 'bridge']],
  [{ KULKUTIE_BRIDGES: 'bridges.yaml', KULKUTIE_SERVICES: 'api' }, ['api']],
])('expects an optional service only when it is set up: %j', (env, services) => {
  expect(servicesOf(readSettings(env))).toEqual(services);
});

it('names the setting that an optional service lacks', () => {
  expect(() => switchOf('connector', readSettings({}))).toThrow('connector needs --digitraffic');
});

it.each([
  ['true', 'https://rata.digitraffic.fi'],
  ['http://127.0.0.1:1/', 'http://127.0.0.1:1'],
  ['http://127.0.0.1:1/mirror/api/v1/', 'http://127.0.0.1:1/mirror'],
])('reads --digitraffic %s as %s', (value, url) => {
  expect(readSettings({ KULKUTIE_DIGITRAFFIC: value }).digitraffic).toBe(url);
});

it.each(['localhost:1', 'http://127.0.0.1:1/?a=b'])('refuses --digitraffic %s', (value) => {
  expect(() => readSettings({ KULKUTIE_DIGITRAFFIC: value })).toThrow(
    'it must be an http:// or https:// URL',
  );
});
