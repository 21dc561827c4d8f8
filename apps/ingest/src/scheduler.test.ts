import fc from 'fast-check';
import { Backlog } from './backlog';
import { InFlight } from './in-flight';
import { Scheduler } from './scheduler';

const payload = (sequence, sender, count = 1, padding = 0) => ({
  subject: `kulkutie.in.${sequence % 2 ? 'routeset' : 'timetable'}.${sender}`,
  data: Buffer.from('{}\n'.repeat(count) + ' '.repeat(padding)),
  headers: undefined,
  sequence,
  at: 1000 + sequence,
  pending: 0,
});
const labelOf = ({ sender, receipt }) => `${sender} ${receipt.sequence}.${receipt.index}`;

function ingest(payloads, { paused = [], rates = {} } = {}) {
  const [backlog, inFlight] = [new Backlog(), new InFlight()];
  const limits = { isPaused: (name) => paused.includes(name), rateOf: (name) => rates[name] };
  const scheduler = new Scheduler(backlog, inFlight, limits);
  for (const one of payloads) backlog.add(one);
  const round = (now = 0) => {
    inFlight.settle(now);
    const turns = scheduler.round(now);
    const costs = new Map();
    for (const { item, cost } of turns) costs.set(item.sender, (costs.get(item.sender) ?? 0) + cost);
    if (turns.length > 0) inFlight.add(inFlight.sent + 1, costs, now);
    return turns.map(({ item }) => labelOf(item));
  };
  const fill = () => {
    while (round().length > 0);
  };
  return { backlog, inFlight, round, fill };
}

it("stops a flood at the window, and lets another sender's message past it", () => {
  const { backlog, round, fill } = ingest([payload(1, 'flood', 20_000)]);
  fill();
  expect(backlog.checkpoint().items).toBeLessThan(1000);
  backlog.add(payload(2, 'esko'));
  expect(round()).toEqual(['esko 2.0']);
});

it('goes on with a flood when validation, routing and miku have all passed it, or one has fallen silent', () => {
  const { inFlight, round, fill } = ingest([payload(1, 'flood', 20_000)]);
  const hear = (service, position, now = 0) =>
    inFlight.hear({ service, position, sequence: service === 'validation' ? inFlight.sent : undefined }, now);
  hear('miku', '1', -1);
  fill();
  hear('validation', '5');
  hear('routing', '5');
  expect(round()).toEqual([]);
  hear('miku', '5', -1);
  expect(round()).not.toEqual([]);
  fill();
  hear('validation', '9');
  hear('routing', '9');
  expect(round(2999)).toEqual([]);
  expect(round(3000)).not.toEqual([]);
  hear('validation', '9', 3000);
  inFlight.settle(3000);
  expect(inFlight.costs.size).toBe(0);
});

it.each([
  [1000, 40_000],
  [100_000, 640 * 1024],
])(
  'fits the window to services that get through %i characters a millisecond, until a lull',
  (speed, window) => {
    const inFlight = new InFlight();
    for (let sequence = 1, now = 0; sequence < 40; sequence++) {
      inFlight.add(sequence, new Map([['flood', inFlight.window]]), now);
      now += inFlight.window / speed;
      inFlight.hear({ service: 'validation', sequence }, now);
      inFlight.settle(now);
    }
    expect(inFlight.window).toBeCloseTo(window, -1);
    inFlight.settle(60_000);
    expect(inFlight.window).toBe(new InFlight().window);
  },
);

it("takes a second's worth at once from a sender with a rate, and nothing from a paused one", () => {
  const { round } = ingest([payload(1, 'slow', 100), payload(2, 'held')], {
    rates: { slow: 10 },
    paused: ['held'],
  });
  expect([0, 0, 500, 60_000].map((now) => round(now).length)).toEqual([10, 0, 5, 10]);
});

it('removes what is done around a sender that waits', () => {
  const { backlog, fill } = ingest([payload(1, 'a'), payload(2, 'held'), payload(3, 'a'), payload(4, 'a')], {
    paused: ['held'],
  });
  fill();
  expect(backlog.trims(backlog.checkpoint())).toMatchObject([
    { before: { sequence: 2, items: 0 } },
    { before: { sequence: 4 }, filter: 'kulkutie.in.*.a' },
  ]);
});

it("passes each item on once, in its sender's order, wherever it is restarted", () => {
  const senders = fc.constantFrom('a', 'b', 'c.d');
  const sent = fc.array(fc.tuple(senders, fc.integer({ min: 1, max: 3 })), { maxLength: 12, size: 'max' });
  const steps = fc.array(fc.oneof(senders, fc.constantFrom('read', 'read', 'restart')), {
    maxLength: 60,
    size: 'max',
  });
  const property = fc.property(sent, steps, (specs, actions) => {
    const stream = specs.map(([sender, count], nth) => payload(nth + 1, sender, count));
    const passed = [];
    let [backlog, next, saved] = [new Backlog(), 0, undefined];
    const step = (action) => {
      if (action === 'restart') {
        backlog = new Backlog(saved);
        next = saved ? saved.sequence - (saved.items === undefined ? 0 : 1) : 0;
      } else if (action === 'read' && next < stream.length) backlog.add(stream[next++]);
      else if (backlog.queues.has(action)) {
        passed.push(labelOf(backlog.take(backlog.queues.get(action))));
        saved = JSON.parse(JSON.stringify(backlog.checkpoint()));
      }
    };
    actions.forEach(step);
    while (next < stream.length) step('read');
    while (backlog.queues.size > 0) step([...backlog.queues.keys()][0]);
    const all = specs.flatMap(([sender, count], nth) =>
      Array.from({ length: count }, (_, index) => `${sender} ${nth + 1}.${index}`),
    );
    const bySender = (labels) =>
      Array.from('abc', (name) => labels.filter((label) => label.startsWith(name)));
    expect(bySender(passed)).toEqual(bySender(all));
  });
  fc.assert(property, { seed: 4711, numRuns: 300 });
});
