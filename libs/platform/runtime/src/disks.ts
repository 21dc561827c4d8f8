import { stat, statfs } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import type { DiskSpace } from '@kulkutie/contracts';
import { type Settings, sqliteFileOf } from '@kulkutie/settings';

/** Each disk that holds one of the platform's folders, under the name of the first. */
export async function disksOf({ data, logUrl = '', archive }: Settings): Promise<DiskSpace[]> {
  const log = sqliteFileOf(logUrl);
  const folders = {
    data,
    log: log && dirname(log),
    nats: join(data, 'nats'),
    'read-models': join(data, 'read-models'),
    archive,
  };
  const disks = new Map<number, DiskSpace>();
  for (const [folder, path] of Object.entries(folders)) {
    // Not every replica has every folder.
    const found = path && (await Promise.all([stat(path), statfs(path)]).catch(() => undefined));
    if (!found || disks.has(found[0].dev)) continue;
    const [{ dev }, { bsize, bavail, blocks }] = found;
    disks.set(dev, { host: hostname(), folder, freeBytes: bavail * bsize, sizeBytes: blocks * bsize });
  }
  return [...disks.values()];
}
