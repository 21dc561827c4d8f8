import { standingOf } from './standing';

const OK = { status: 'ok', services: { api: 'working' }, problems: [] };
const VALIDATION_DOWN = {
  status: 'degraded',
  services: { validation: 'down' },
  problems: ['validation is down'],
};
const NATS_DOWN = { status: 'degraded', services: { api: 'unknown' }, problems: ['NATS is down'] };

it.each([
  ['open', OK, 'open', OK.services],
  ['open', undefined, 'connecting', undefined],
  ['open', VALIDATION_DOWN, 'degraded', VALIDATION_DOWN.services],
  ['open', NATS_DOWN, 'degraded', undefined],
  ['open', 'unreadable', 'degraded', undefined],
  ['connecting', NATS_DOWN, 'degraded', undefined],
  ['lost', OK, 'lost', undefined],
])('with the stream %s and the health %j, is %s', (link, health, mode, services) => {
  const standing = standingOf(link, health);
  expect([standing.mode, standing.services]).toEqual([mode, services]);
});
