import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { waitFor } from '@kulkutie/testing';

function bytesOf(folder: string, stream: string): number {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.includes(`/${stream}/msgs/`) && path.endsWith('.blk'))
    .reduce((sum, path) => sum + statSync(join(folder, path)).size, 0);
}

/** NATS calls a node current even if it has refused what the others stored, so their files are compared. */
export async function untilCopiesAgree(
  folders: readonly string[],
  streams: readonly string[],
): Promise<void> {
  for (const stream of streams) {
    await waitFor(() => new Set(folders.map((folder) => bytesOf(folder, stream))).size === 1, {
      what: `the NATS nodes' copies of ${stream} to agree`,
    });
  }
}
