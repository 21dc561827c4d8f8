import { SERVICES } from '@kulkutie/contracts';
import { removeFolder, tempFolder } from '@kulkutie/testing';
import { type Outcome, runCampaign } from './campaign';
import { findFaults, type Sighting } from './checker';
import { planFaults } from './fault-plan';
import { Rig } from './rig';

describe('a short campaign', () => {
  const rig = new Rig(tempFolder(), 'sqlite');
  let outcome: Outcome;

  beforeAll(async () => {
    outcome = await runCampaign(rig, { seed: 'short', faults: 8, messages: 3000 });
  }, 240_000);

  afterAll(async () => {
    await rig.stop();
    removeFolder(rig.folder);
  });

  it('kills each service and nats-server, and finds none lost, doubled or out of order', () => {
    expect(outcome.failures).toEqual([]);
    expect(outcome.findings).toEqual([]);
    const killed = outcome.faults.filter(({ action }) => action === 'kill').map(({ target }) => target);
    expect(killed).toEqual(expect.arrayContaining([...SERVICES, 'nats-server']));
    expect(outcome.messages).toBeGreaterThanOrEqual(3000);
    for (const events of outcome.evidence.streams.values()) expect(events.length).toBeGreaterThan(5);
  });

  it.each<[string, (events: readonly Sighting[]) => Sighting[]]>([
    ['lost', (events) => events.toSpliced(40, 1)],
    ['doubled', (events) => events.toSpliced(90, 0, events[40]!)],
    ['out of order', (events) => events.toSpliced(40, 2, events[41]!, events[40]!)],
  ])('would have found one message %s', (problem, spoil) => {
    const { log, streams } = outcome.evidence;
    const miku = streams.get('miku')!;
    expect(findFaults(outcome.due, { log, streams: new Map(streams).set('miku', spoil(miku)) })).toEqual([
      { where: 'miku', problem, label: miku[40]!.label },
    ]);
  });
});

it('plans the same faults from the same seed, and of every sort', () => {
  const plan = planFaults('a', 50, 'sqlite');
  expect(planFaults('a', 50, 'sqlite')).toEqual(plan);
  expect(planFaults('b', 50, 'sqlite')).not.toEqual(plan);
  expect(new Set(plan.map(({ action }) => action))).toEqual(
    new Set(['kill', 'outage', 'freeze', 'takeover', 'cut', 'lock']),
  );
});
