import { SERVICES } from '@kulkutie/contracts';
import { removeFolder, tempFolder } from '@kulkutie/testing';
import { Campaign } from './campaign';
import { Rig } from './rig';
import { sabotage } from './sabotage';

describe('a short campaign', () => {
  const rig = new Rig(tempFolder(), 'sqlite');
  let campaign: Campaign;

  beforeAll(async () => {
    campaign = await Campaign.start(rig, { seed: 'short', faults: 7, messages: 2500 });
    await campaign.play();
  }, 300_000);

  afterAll(async () => {
    await campaign?.close();
    await rig.stop();
    removeFolder(rig.folder);
  });

  it('kills each service and nats-server, and finds none lost, doubled or out of order', async () => {
    const { failures, findings, evidence } = await campaign.judge();
    expect(failures).toEqual([]);
    expect(findings).toEqual([]);
    expect(campaign.faults.map(({ action, target }) => `${action} ${target}`).sort()).toEqual(
      [...SERVICES, 'nats-server'].map((name) => `kill ${name}`).sort(),
    );
    expect(campaign.adapter.sent).toBeGreaterThanOrEqual(2500);
    for (const events of evidence.streams.values()) expect(events.length).toBeGreaterThan(5);
  });

  it('finds a message that is removed from a real stream, one that is repeated and one that is moved', async () => {
    await sabotage(campaign.nats, 'miku');
    const { findings } = await campaign.judge();
    expect(findings.map(({ where, problem }) => `${where}: ${problem}`)).toEqual([
      'miku: doubled',
      'miku: out of order',
      'miku: lost',
    ]);
  });
});
