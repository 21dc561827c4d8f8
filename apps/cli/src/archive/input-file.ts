import { createReadStream } from 'node:fs';
import { type FileHandle, mkdtemp, open, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ExportFile } from '@kulkutie/archive';
import { UserError } from '@kulkutie/errors';

const CHUNK_BYTES = 256 * 1024;

/** Opens each file once, so that every pass reads the same one even if a new export takes its name. */
export async function withInputFiles<T>(
  paths: readonly string[],
  work: (files: ExportFile[]) => Promise<T>,
): Promise<T> {
  const handles: FileHandle[] = [];
  try {
    const files: ExportFile[] = [];
    for (const path of paths) {
      const handle = await openInput(path);
      handles.push(handle);
      const { size } = await handle.stat();
      files.push({ name: path === '-' ? 'standard input' : path, size, bytes: () => chunksOf(handle) });
    }
    return await work(files);
  } finally {
    await Promise.all(handles.map((handle) => handle.close()));
  }
}

async function openInput(path: string): Promise<FileHandle> {
  if (path === '-') {
    if (process.stdin.isTTY) throw new UserError('name an export file, or pipe one in');
    return spool(process.stdin);
  }
  const kind = await stat(path).catch(() => undefined);
  if (!kind) throw new UserError(`there is no file ${path}`);
  if (kind.isDirectory())
    throw new UserError(`${path} is a folder; name an export file, or give a data folder with --data`);
  return kind.isFile() ? open(path) : spool(createReadStream(path));
}

/** A pipe can be read only once. Its copy has no name, so nothing is left behind whatever happens. */
async function spool(pipe: AsyncIterable<Buffer>): Promise<FileHandle> {
  const folder = await mkdtemp(join(tmpdir(), 'kulkutie-'));
  const handle = await open(join(folder, 'export'), 'w+');
  await rm(folder, { recursive: true });
  await writeFile(handle, pipe);
  return handle;
}

async function* chunksOf(handle: FileHandle): AsyncIterable<Buffer> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await handle.read(
      Buffer.allocUnsafe(CHUNK_BYTES),
      0,
      CHUNK_BYTES,
      position,
    );
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
