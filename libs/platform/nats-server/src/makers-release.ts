import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

export interface Release {
  /** The folder that holds the release's files. */
  readonly url: string;
  readonly version: string;
  /** SHA-256 by system. For any other system the release's own SHA256SUMS is used. */
  readonly pinned: Readonly<Record<string, string>>;
}

const VERSION = 'v2.10.29';
/** The checksums are those that the makers pin in their own container images (nats-io/nats-docker). */
const RELEASE: Release = {
  url: `https://github.com/nats-io/nats-server/releases/download/${VERSION}`,
  version: VERSION,
  pinned: {
    'linux-amd64': 'e314da74a83a1d3876db8814c27eb990fe729640fd6452025b441bcede8390da',
    'linux-arm64': 'da4b27942ecfb4c5f0c54553d2e7f470ddda9d7581cfe8131b351a0e223ed401',
    'linux-arm7': 'a59e7336a32ef78b0ca8bc3e6707a5770461d3f45c4c2f96cfef263f26eaefd5',
  },
};

/** This machine, by the names that the release uses. */
export const SYSTEM = [
  process.platform === 'win32' ? 'windows' : process.platform,
  { x64: 'amd64', ia32: '386', arm: 'arm7' }[process.arch as string] ?? process.arch,
].join('-');

async function download(url: string): Promise<Buffer> {
  const response = await fetch(url, { signal: AbortSignal.timeout(180_000) }).catch((error: Error) => {
    throw new Error(
      `${url} cannot be reached (${(error.cause as Error | undefined)?.message ?? error.message})`,
    );
  });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return Buffer.from(await response.arrayBuffer());
}

async function publishedChecksum(release: Release, archive: string): Promise<string> {
  const lines = (await download(`${release.url}/SHA256SUMS`)).toString().split('\n');
  const checksum = lines.map((line) => line.trim().split(/[\s*]+/)).find(([, name]) => name === archive)?.[0];
  if (checksum === undefined) throw new Error(`the release has no ${archive}`);
  return checksum;
}

export async function unpackRelease(folder: string, release = RELEASE): Promise<string> {
  const windows = process.platform === 'win32';
  const name = `nats-server-${release.version}-${SYSTEM}`;
  const archive = `${name}.${windows ? 'zip' : 'tar.gz'}`;
  const expected = release.pinned[SYSTEM] ?? (await publishedChecksum(release, archive));
  const bytes = await download(`${release.url}/${archive}`);
  const actual = createHash('sha256').update(bytes).digest('hex');
  if (actual !== expected)
    throw new Error(`${archive} has the checksum ${actual}, and should have ${expected}`);
  writeFileSync(join(folder, archive), bytes);
  await promisify(execFile)('tar', ['-xf', archive], { cwd: folder });
  return join(folder, name, windows ? 'nats-server.exe' : 'nats-server');
}
