import { hash, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { DICTIONARY, FORMAT_2_DICTIONARY } from './dictionary';
import { packAttachment, packBody, unpackAttachment, unpackBody } from './packing';

const ID = '2d01febd-1996-8358-a695-e9cfa19defba';

it('has the dictionaries that stored logs were packed with', () => {
  expect(hash('sha256', DICTIONARY)).toBe('5ff63136aee6ffbe90d16a032640a6bff11d540e45a17efa7a6224cc6b66582f');
  expect(hash('sha256', FORMAT_2_DICTIONARY)).toBe(
    'e19153e90262e95a6dcff6ab7fbc6acd7088fef62afe34455e12912833e8b77d',
  );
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
  expect(unpackBody(Buffer.from(stored, 'base64'))).toEqual(text);
});

it('gives any body and attachment back exactly', () => {
  const text = fc.string({ unit: 'binary' });
  const json = fc.tuple(text, fc.nat(9000)).map(([piece, times]) => JSON.stringify(piece.repeat(times)));
  fc.assert(
    fc.property(text, json, fc.json(), fc.uint8Array(), (id, data, meta, bytes) => {
      expect(unpackBody(packBody({ id, data, meta }))).toEqual({ id, data, meta });
      const attachment = Buffer.concat([bytes, Buffer.from(data)]);
      expect(unpackAttachment(packAttachment(attachment, data), data).equals(attachment)).toBe(true);
    }),
    { seed: 1, numRuns: 100 },
  );
});

it("spends little on what an attachment shares with its event's data", () => {
  const data = JSON.stringify(randomBytes(3000).toString('base64'));
  expect(packAttachment(Buffer.from(data), data).length).toBeLessThan(100);
});
