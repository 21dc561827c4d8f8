import { SERVICES } from '@kulkutie/contracts';
import { removeFolder, tempFolder } from '@kulkutie/testing';
import { Campaign } from './campaign';
import { whyNoPowerCuts } from './disk';
import { Rig } from './rig';
import { sabotage } from './sabotage';

const noPowerCuts = await whyNoPowerCuts();
if (noPowerCuts) process.stderr.write(`Skipping the power cut: ${noPowerCuts}.\n`);

describe('a short campaign', () => {
  const rig = new Rig(tempFolder(), { log: 'sqlite', powerCuts: !noPowerCuts });
  let campaign: Campaign;

  beforeAll(async () => {
    campaign = await Campaign.start(rig, { seed: 'short', faults: noPowerCuts ? 7 : 8, messages: 2000 });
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
    expect(
      campaign.faults
        .slice(0, 7)
        .map(({ action, target }) => `${action} ${target}`)
        .sort(),
    ).toEqual([...SERVICES, 'nats-server'].map((name) => `kill ${name}`).sort());
    expect(campaign.adapter.sent).toBeGreaterThanOrEqual(2000);

    expect(campaign.adapter.sharedIds).toBeGreaterThan(5);
    for (const events of evidence.streams.values()) expect(events.length).toBeGreaterThan(5);
  });

  (noPowerCuts ? it.skip : it)('has come through a power cut', () => {
    expect(campaign.faults.at(-1)).toMatchObject({ action: 'power', target: 'everything' });
    expect(new Set(rig.diskOf.values()).size).toBe(2);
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
