import { join } from 'node:path';
import { runCli, startPlatform, type TestPlatform } from '@kulkutie/testing';

const DAY = ['--trains', '10', '--date', '2025-02-10', '--json'];
let platform: TestPlatform;

beforeAll(async () => {
  platform = await startPlatform({ services: ['ingest', 'validation', 'routing', 'miku', 'conflicts'] });
});
afterAll(() => platform.stop());

it('finds that the platform does as the script says, and fails on a day that was played before', async () => {
  const first = await platform.cli(['simulate', '--check', ...DAY]);
  const { expected, differences, announcements } = JSON.parse(first.stdout);
  expect([first.code, differences]).toEqual([0, []]);
  expect(announcements).toEqual({ wrong: 0, missed: 0, repeated: 0 });
  for (const count of Object.values(expected)) expect(count).toBeGreaterThan(0);

  const second = await platform.cli(['simulate', '--check', ...DAY]);
  expect(second.code).toBe(1);
  expect(JSON.parse(second.stdout).differences[0]).toMatch(/^duplicate instead of accepted: /);
  expect(second.stderr).toContain('try another --date');
});

it('saves nothing into a folder that holds something', async () => {
  const { code, stderr } = await runCli([
    'simulate',
    '--trains',
    '1',
    '--out',
    join(platform.dataDir, 'nats'),
  ]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('the folder is not empty')]);
});
