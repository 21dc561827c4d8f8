import { learnNotification } from './known-notifications';
import { MemoryFacts } from './memory-facts';
import { alone, atTampere, work } from './railway.fixture';

function factsTouched(versions) {
  const facts = new MemoryFacts();
  let touched = 0;
  const store = {
    get: (key) => ((touched += facts.get(key).length), facts.get(key)),
    add: (key, fact) => (touched++, facts.add(key, fact)),
  };
  for (let version = 1; version <= versions; version++) {
    learnNotification(store, work(atTampere(alone()), { version }), String(version).padStart(9, '0'));
  }
  return touched;
}

it('reads and writes ten times as much for ten times the versions', () => {
  expect(factsTouched(500) / factsTouched(50)).toBeLessThan(11);
});
