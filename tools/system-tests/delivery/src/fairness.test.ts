import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { jetstream } from '@nats-io/jetstream';
import { subjects } from '@kulkutie/contracts';
import { eventually, startPlatform, waitFor } from '@kulkutie/testing';
import { call, CORE_SERVICES, idsOf, numberedRoute, oneTo } from '@kulkutie/system-fixtures';

let platform, all;

beforeAll(async () => {
  platform = await startPlatform({
    services: [...CORE_SERVICES, 'api'],
    env: { KULKUTIE_INPUT_MEGABYTES: '16' },
  });
  all = await platform.collect('all');
});
afterAll(() => platform.stop());

const publish = (sender, text) => jetstream(platform.nc).publish(subjects.in('routeset', sender), text);
const padded = (id) => JSON.stringify(numberedRoute(id)).padEnd(500_000);
const diskBytes = () =>
  readdirSync(platform.dataDir, { recursive: true }).reduce(
    (sum, name) => sum + (statSync(join(platform.dataDir, name), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );

it('answers another sender in the middle of rubbish, which gets its verdicts and takes little disk', async () => {
  const before = diskBytes();
  const rubbish = '{}\n'.repeat(20_000);
  let answered = 0;
  platform.nc.subscribe(subjects.verdict('noise'), {
    callback: (_, message) => (answered += message.json().results.length),
  });
  for (let nth = 0; nth < 2; nth++) await publish('noise', rubbish);
  expect(await platform.send('routeset', numberedRoute(1))).toMatchObject([{ status: 'accepted' }]);
  expect(answered).toBeLessThan(20_000);
  await waitFor(() => answered === 40_000);
  expect(diskBytes() - before).toBeLessThan(20 * 2 * rubbish.length + 1e6);
});

it("keeps a paused sender's input, in order, across a restart, while more than the queue holds goes past it", async () => {
  for (let again = 0; again < 2; again++) {
    const { body } = await call(platform.httpUrl, 'senders/held/pause', { method: 'PUT' });
    expect(body).toMatchObject({ sender: 'held', paused: true });
  }
  // More than ingest keeps in memory.
  for (const id of oneTo(20)) await publish('held', padded(41 + id));
  for (const id of oneTo(40)) {
    await waitFor(() => publish('esko', padded(1 + id)));
    if (id === 20) await platform.kill('ingest');
  }
  await all.take(41);
  const status = async () => JSON.parse((await platform.cli(['status', '--json'])).stdout);
  const note = expect.stringMatching(/held is paused.*waiting: 20/);
  await eventually(async () => expect((await status()).notes).toContainEqual(note));
  expect((await platform.cli(['sender', 'resume', 'held'])).code).toBe(0);
  expect(idsOf(await all.take(61))).toEqual(oneTo(61));
});
