import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from './cache-folder';
import { DEFAULT_NATS_PORT, runningPlatformIn, type Settings } from '@kulkutie/settings';

const noteOf = (port: number): string => join(cacheFolder(), `data-folder-of-port-${port}`);

/** Notes which data folder is behind the NATS port, for commands that are given none. Gives the undoing. */
export function notePortOwner({ data, natsUrl, natsPort = DEFAULT_NATS_PORT }: Settings): () => void {
  try {
    if (natsUrl === undefined && natsPort !== 0) {
      writeFileSync(noteOf(natsPort), data);
      return () => rmSync(noteOf(natsPort), { force: true });
    }
  } catch {
    // With no cache folder, commands need --data.
  }
  return () => undefined;
}

/** The data folder of this user's platform that has the NATS port now. */
export function portOwner({ natsPort = DEFAULT_NATS_PORT }: Settings): string | undefined {
  try {
    const data = readFileSync(noteOf(natsPort), 'utf8');
    return runningPlatformIn(data)?.natsUrl.endsWith(`:${natsPort}`) ? data : undefined;
  } catch {
    return undefined;
  }
}
