import { partyItems } from './party-items';

const NOW = Date.parse('2026-03-02T12:11:00Z');
const PARTIES = {
  problems: [],
  causes: [],
  clientSystems: [
    { name: 'ESKO', lastAt: '2026-03-02T12:00:00Z', skewSeconds: -60 },
    { name: 'MIPRO', lastAt: '2026-03-02T12:10:00Z', skewSeconds: 120 },
  ],
  subscribers: [
    { name: 'screens', destination: 'miku', lag: 100 },
    { name: 'planner', destination: 'liike', lag: 99 },
  ],
};

it('lists silent and skewed CTC systems, and subscribers that are behind', () => {
  expect(partyItems(PARTIES, NOW).map(({ what }) => what)).toEqual([
    'No route set is coming from ESKO.',
    'The time stamps of MIPRO are 2 min ahead.',
    'The subscriber screens of miku is 100 events behind.',
  ]);
});

it('blames no CTC system for its silence while NATS is down', () => {
  const items = partyItems({ ...PARTIES, problems: ['NATS is down'], causes: ['nats'] }, NOW);
  expect(items.map(({ label }) => label)).toEqual(['Problem', 'Clock', 'Behind']);
});
