import { hasPostgres, POSTGRES_PASSWORD } from '@kulkutie/test-postgres';
import { removeFolder, tempFolder } from '@kulkutie/testing';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Campaign } from './campaign';
import { Rig } from './rig';

((await hasPostgres()) ? describe : describe.skip)(
  'a short campaign on PostgreSQL, a NATS cluster and replicas',
  () => {
    let rig: Rig;
    let campaign: Campaign;

    beforeAll(async () => {
      rig = new Rig(tempFolder(), { log: 'postgres', powerCuts: false });
      campaign = await Campaign.start(rig, { seed: 'short', faults: 3, messages: 900 });
      await campaign.play();
    }, 300_000);

    afterAll(async () => {
      await campaign?.close();
      await rig.stop();
      removeFolder(rig.folder);
    });

    it('resumes after a promotion, a takeover and the loss of a node, with none lost, doubled or out of order', async () => {
      const { failures, findings, evidence } = await campaign.judge();
      expect(failures).toEqual([]);
      expect(findings).toEqual([]);
      expect(campaign.faults.map(({ action }) => action)).toEqual(['failover', 'takeover', 'kill']);
      expect(campaign.resumedSeconds).toHaveLength(1);
      for (const events of evidence.streams.values()) expect(events.length).toBeGreaterThan(0);
    });

    it("keeps the log's password out of what the services say", () => {
      const files = readdirSync(rig.folder).filter((name) => name.endsWith('.out'));
      const output = files.map((name) => readFileSync(join(rig.folder, name), 'utf8')).join('');
      expect(output).toContain('working');
      expect(output).not.toContain(POSTGRES_PASSWORD);
    });
  },
);
