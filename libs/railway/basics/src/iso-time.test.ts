import fc from 'fast-check';
import { isoTime } from './iso-time';

it('writes every instant as Date does', () => {
  const edges = [0, -1, 1.5, 86_399_999, 86_400_000, Date.UTC(2024, 1, 29), Date.UTC(10_000, 0, 1) - 1];
  const instants = fc.oneof(
    fc.constantFrom(...edges, Date.UTC(10_000, 0, 1)),
    fc.integer({ min: Date.UTC(2025, 11, 30), max: Date.UTC(2026, 0, 2) }),
    fc.integer({ min: Date.UTC(1900, 0, 1), max: Date.UTC(10_500, 0, 1) }),
  );
  fc.assert(
    fc.property(instants, (at) => isoTime(at) === new Date(at).toISOString()),
    { seed: 1, numRuns: 5000 },
  );
});

it('refuses what is no time, as Date does', () => {
  expect(() => isoTime(NaN)).toThrow(RangeError);
});
