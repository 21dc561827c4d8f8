import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { jetStreams, subjects } from '@kulkutie/contracts';
import { removeFolder, startPlatform, tempFolder, waitFor } from '@kulkutie/testing';
import { CORE_SERVICES, idsOf, numberedRoute, oneTo } from '@kulkutie/system-fixtures';

const DISK_BYTES = 48 * 1024 * 1024;
const disk = tempFolder();
const mounted = spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${DISK_BYTES}`, 'tmpfs', disk]).status === 0;
if (!mounted) {
  console.warn('Skipping the full-disk test: mounting a small disk needs Linux and root.');
  removeFolder(disk);
}

let platform;

afterAll(async () => {
  await platform?.stop();
  spawnSync('umount', ['--lazy', disk]);
  removeFolder(disk);
});

(mounted ? it : it.skip)(
  'pushes back while the disk is full, and goes on by itself with nothing lost',
  async () => {
    platform = await startPlatform({
      services: CORE_SERVICES,
      dataDir: join(disk, 'data'),
    });
    const js = jetstream(platform.nc, { timeout: 2000 });
    const publish = (id) =>
      js.publish(subjects.in('routeset', 'esko'), JSON.stringify(numberedRoute(id)), { msgID: `m${id}` });
    let taken = 0;
    for (; taken < 100; taken++) await publish(taken + 1);

    const ballast = join(disk, 'ballast');
    expect(() => writeFileSync(ballast, Buffer.alloc(DISK_BYTES))).toThrow(/ENOSPC/);
    const filling = (async () => {
      for (; taken < 5000; taken++) await publish(taken + 1);
    })();
    await expect(filling).rejects.toThrow();

    await waitFor(() => /a write has failed; restarting nats-server/.test(platform.up.output.stderr));
    await waitFor(async () =>
      JSON.parse((await platform.cli(['status', '--json'])).stdout).causes.includes('disk'),
    );
    rmSync(ballast);
    const total = taken + 100;
    for (; taken < total; taken++) await waitFor(() => publish(taken + 1));
    const { streams } = await jetstreamManager(platform.nc);
    await waitFor(async () => (await streams.info(jetStreams.out('all'))).state.messages >= total);
    expect(idsOf(await (await platform.collect('all')).take(total))).toEqual(oneTo(total));
  },
);
