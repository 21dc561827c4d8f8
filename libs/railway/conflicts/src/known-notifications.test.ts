import fc from 'fast-check';
import { claimsAt, learnNotification } from './known-notifications';
import { MemoryFacts } from './memory-facts';
import { alone, atTampere, hour, oid, restriction, work } from './railway.fixture';

const positionOf = (nth) => String(nth).padStart(9, '0');

/** The facts that are written, and those that are read, with a route after each version. */
function cost(versions, numberOf, switchOf) {
  const facts = new MemoryFacts();
  let touched = 0;
  const counted = new Map();
  const get = (key) => {
    const list = facts.get(key);
    const count = (target, name) => (touched++, target[name]);
    if (!counted.has(list)) counted.set(list, new Proxy(list, { get: count }));
    return counted.get(list);
  };
  const store = { get, add: (key, fact) => (touched++, facts.add(key, fact)) };
  for (let nth = 1; nth <= versions; nth++) {
    const lesson = work(atTampere(alone(switchOf(nth))), { version: numberOf(nth) });
    learnNotification(store, lesson, positionOf(nth));
    claimsAt(store, oid(switchOf(1)), Date.parse(hour(1)), positionOf(nth + 1));
  }
  return touched;
}

it.each([
  ['of one element', (nth) => nth, () => '24.1'],
  ['that each name a new element', (nth) => nth, (nth) => `24.${nth}`],
  ['that each name a new element, and come late', (nth) => 1000 - nth, (nth) => `24.${nth}`],
])('does little more than ten times the work for ten times the versions %s', (_, numberOf, switchOf) => {
  expect(cost(500, numberOf, switchOf) / cost(50, numberOf, switchOf)).toBeLessThan(16);
});

it('goes by the highest version at the time, through late versions, repairs and end dates', () => {
  const anyVersion = fc.record({
    version: fc.nat(8),
    isRepair: fc.nat(3).map((n) => n === 0),
    modified: fc.nat(6),
    start: fc.nat(4),
    end: fc.nat(9),
    on: fc.nat(2),
  });
  fc.assert(
    fc.property(fc.array(anyVersion, { maxLength: 10 }), (log) => {
      const store = new MemoryFacts();
      let known = [];
      for (const [nth, sent] of log.entries()) {
        const { version, isRepair, modified, start, end, on } = sent;
        if (isRepair) known = known.filter((other) => other.version < version);
        if (known.some((other) => other.version === version)) continue;
        known = [...known, sent].sort((a, b) => b.version - a.version);
        const times = { modified: hour(modified), startDate: hour(start), endDate: hour(end) };
        const lesson = restriction('CLOSED_FROM_TRAFFIC', atTampere(alone(`24.${on}`)), {
          version,
          ...times,
        });
        learnNotification(store, { ...lesson, change: { latest: known[0] === sent } }, positionOf(nth));
        const hours = [0, 1, 2, 3, 4, 5, 6, 7, 8];
        const found = hours.map((at) =>
          claimsAt(store, oid('24.0'), Date.parse(hour(at)), positionOf(nth + 1)),
        );
        expect(found.map((claims) => claims.map((claim) => claim.version))).toEqual(
          hours.map((at) => {
            const one = known.find((other) => other.modified <= at);
            return one?.on === 0 && one.start <= at && at < one.end ? [one.version] : [];
          }),
        );
      }
    }),
    { seed: 5, numRuns: 1000 },
  );
});
