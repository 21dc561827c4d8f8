import { randomUUID } from 'node:crypto';
import { type FileHandle, mkdir, open, rm } from 'node:fs/promises';
import { join } from 'node:path';

const MEMORY_BYTES = 256 * 1024;

/** Bytes that stay in memory while they are few, and go to a file when they are many. */
export class Spool {
  length = 0;
  private chunks: Uint8Array[] = [];
  private written = 0;
  private file?: FileHandle;

  constructor(private readonly folder: string) {}

  async write(chunk: Uint8Array): Promise<void> {
    this.chunks.push(chunk);
    this.length += chunk.length;
    if (this.length - this.written <= MEMORY_BYTES) return;
    this.file ??= await this.createFile();
    await this.file.appendFile(Buffer.concat(this.chunks));
    this.chunks = [];
    this.written = this.length;
  }

  /** From the start, as many times as needed. */
  async *read(): AsyncGenerator<Uint8Array> {
    for (let position = 0; this.file && position < this.written;) {
      const buffer = Buffer.allocUnsafe(MEMORY_BYTES);
      const { bytesRead } = await this.file.read({ buffer, position });
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
    yield* this.chunks;
  }

  async close(): Promise<void> {
    await this.file?.close();
  }

  private async createFile(): Promise<FileHandle> {
    await mkdir(this.folder, { recursive: true });
    const path = join(this.folder, `spool-${randomUUID()}`);
    const file = await open(path, 'ax+', 0o600);
    // With no name, it is gone when the process is, however that ends.
    await rm(path);
    return file;
  }
}
