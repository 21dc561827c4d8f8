import { hash, randomBytes, randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { packBytes } from '../packed-bytes';
import { DICTIONARY } from './dictionary';
import { packEvent, unpackEvent } from './packed-event';
import { MAX_SHORT_BYTES } from './short-text';

const ID = '2d01febd-1996-8358-a695-e9cfa19defba';
const withOriginal = (bytes: Buffer) => JSON.stringify({ origin: { sender: 'ä', bytes: packBytes(bytes) } });

it('has the dictionary that stored logs were packed with', () => {
  expect(hash('sha256', DICTIONARY)).toBe('e19153e90262e95a6dcff6ab7fbc6acd7088fef62afe34455e12912833e8b77d');
});

it.each([
  [
    'ASSaAv4tAf69GZaDWKaV6c+hne+6jm8QMjeUtAE2wDPAgkQKh3MD/wEjRWeJq83vIiwieCI6Iv3D/ba8hgIAIn17fQ==',
    {
      id: ID,
      data: `{"trainNumber":"27","departureDate":"2026-03-02","digest":"0123456789abcdef","x":"${'ö'.repeat(99)}"}`,
      meta: '{}',
    },
  ],
  [
    'AiQUKAMzSjEwTEtNStE1tLQ007UwNrXQTTSzNNVNtUxOSzS0TElNS0pEH24wMleqJTbtK9UCAAABAg==',
    { id: ID, data: '{"trainNumber":"27"}', meta: '{"encoding":"deflate-base64","content":"AAEC"}' },
  ],
])('unpacks what format 2 stored: %#', (stored, text) => {
  expect(unpackEvent(Buffer.from(stored, 'base64'))).toEqual(text);
});

it('gives any text back exactly', () => {
  const piece = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.uuid(),
    fc.stringMatching(/^[0-9a-fA-]{0,40}$/),
    fc
      .tuple(fc.nat(DICTIONARY.length), fc.nat(700))
      .map(([at, length]) => DICTIONARY.toString('utf8', at, at + length)),
    fc.tuple(fc.string({ maxLength: 5 }), fc.nat(900)).map(([text, times]) => text.repeat(times)),
    fc.base64String().map((text) => `"encoding":"deflate-base64","content":"${text}"`),
  );
  const text = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(text, text, text, (id, data, meta) => {
      expect(unpackEvent(packEvent({ id, data, meta }))).toEqual({ id, data, meta });
    }),
    { seed: 1, numRuns: 500 },
  );
});

it.each([-1, 0, 1])('packs text %i bytes from the limit of a short event', (over) => {
  const text = { id: '', data: 'x'.repeat(MAX_SHORT_BYTES + over - 36), meta: randomUUID() };
  expect(unpackEvent(packEvent(text))).toEqual(text);
});

it.each([3000, 30_000])('keeps %i random bytes received in little more than their size', (size) => {
  const text = { id: ID, data: '{}', meta: withOriginal(randomBytes(size)) };
  const packed = packEvent(text);
  expect(packed.length).toBeLessThan(size + 200);
  expect(unpackEvent(packed)).toEqual(text);
});

it('is not thrown off by damaged bytes that it has read', () => {
  const text = { id: ID, data: DICTIONARY.toString('utf8', 0, 5000), meta: '{}' };
  const packed = packEvent(text);
  for (const damaged of fc.sample(fc.uint8Array({ minLength: 200, maxLength: 400 }), {
    seed: 1,
    numRuns: 100,
  })) {
    try {
      unpackEvent(Buffer.from([1, 0, 0, ...damaged]));
    } catch {
      // It may throw, or give other text, which then fails its hash.
    }
  }
  expect(unpackEvent(packed)).toEqual(text);
});
