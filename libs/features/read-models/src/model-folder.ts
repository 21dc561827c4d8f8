import { createHash, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { codeOf } from '@kulkutie/errors';
import { logUrlOf, replaceFile, type Settings } from '@kulkutie/settings';
import { MODEL_VERSION } from './model-file';

const ABANDONED_AFTER_MS = 24 * 3_600_000;

/**
 * `read-models` in the data folder. An open SQLite file cannot safely be renamed over, so each build
 * has a name of its own, and a small pointer file names the one in use.
 */
export class ModelFolder {
  readonly path: string;
  private readonly prefix: string;

  constructor(settings: Settings) {
    this.path = join(settings.data, 'read-models');
    // Another release or another log gets files of its own. A moved folder or a new password does not.
    const source = logUrlOf(settings)
      .replace(settings.data, '')
      .replace(/\/\/.*@/, '//');
    this.prefix = `v${MODEL_VERSION}-${createHash('sha256').update(source).digest('hex').slice(0, 8)}`;
  }

  current(): string | undefined {
    // A swap can remove the file just after the pointer was read, so a missing one is looked for twice.
    return this.pointedAt() ?? this.pointedAt();
  }

  newPath(): string {
    mkdirSync(this.path, { recursive: true });
    return join(this.path, `${this.prefix}-${randomBytes(6).toString('hex')}.sqlite`);
  }

  /** Makes a file the one in use. A process that has the old one open goes on reading it until it notices. */
  swapIn(file: string): void {
    const previous = this.current();
    replaceFile(this.pointer, basename(file), 0o644);
    if (previous && previous !== file) this.remove(previous);
  }

  remove(file: string): void {
    for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
  }

  /** Removes what older releases and killed rebuilds have left. */
  sweep(abandonedAfter = ABANDONED_AFTER_MS): void {
    const current = this.current();
    const touched = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    for (const name of readdirSync(this.path)) {
      const file = join(this.path, name);
      if (!name.endsWith('.sqlite') || file === current) continue;
      if (Date.now() - Math.max(touched(file), touched(`${file}-wal`)) > abandonedAfter) this.remove(file);
    }
  }

  private pointedAt(): string | undefined {
    try {
      const name = readFileSync(this.pointer, 'utf8');
      const file = join(this.path, basename(name));
      return /^[\w-]+\.sqlite$/.test(name) && existsSync(file) ? file : undefined;
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  }

  private get pointer(): string {
    return join(this.path, `${this.prefix}.current`);
  }
}
