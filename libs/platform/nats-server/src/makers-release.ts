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

const VERSION = 'v2.14.5';
/** The checksums are those that the makers pin in their own container images (nats-io/nats-docker). */
const RELEASE: Release = {
  url: `https://github.com/nats-io/nats-server/releases/download/${VERSION}`,
  version: VERSION,
  pinned: {
    'linux-amd64': '5e3b603d47c447bda1f77f9ac16dbf91c90aac4ff3681f8fbbc7201e4ed99355',
    'linux-arm64': '673a98d3faa79dde3f9ebf16d6dfac36a5f694e7ad2015e4954dd7939c85cd4c',
    'linux-arm7': 'c8796b63a8603fdebabd63146ac3d3997c29a2829fdd2af6db320f4a287f2e71',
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
