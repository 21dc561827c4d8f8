import { refusalOf } from './webhook';

const NOW = Date.parse('2026-03-02T10:00:00Z');

it.each([
  [503, '120', 120_000],
  [429, 'Mon, 02 Mar 2026 10:00:30 GMT', 30_000],
  [429, undefined, 5000],
  [429, 'soon', 5000],
  [503, '99999999999999999999', 3_600_000],
  [503, 'Mon, 02 Mar 2026 09:00:00 GMT', undefined],
  [500, undefined, undefined],
  [410, '1', Infinity],
])('after %d with Retry-After: %s, it waits %s ms', (status, after, millis) => {
  const response = new Response(null, { status, headers: after && { 'retry-after': after } });
  expect(refusalOf(response, 'id', NOW).millis).toBe(millis);
});
