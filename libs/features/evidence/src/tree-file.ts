import { randomBytes } from 'node:crypto';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import type { EventRef } from '@kulkutie/contracts';
import { type Nodes, parentHash, type Peak } from './merkle';
import { CannotSign } from './signing-key';
import type { Checkpoint } from './tlog';

/** Only this level and those above it are kept. A tile's leaves are worked out again from the log. */
export const TILE_LEVEL = 6;
export const TILE = 2 ** TILE_LEVEL;

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS nodes (level INTEGER, n INTEGER, hash BLOB NOT NULL, PRIMARY KEY (level, n)) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS tile_ends (n INTEGER PRIMARY KEY, stream TEXT NOT NULL, revision INTEGER NOT NULL);
  CREATE TABLE IF NOT EXISTS signed (origin TEXT NOT NULL, size INTEGER NOT NULL, root BLOB NOT NULL, stamp TEXT NOT NULL);`;

export interface Tile {
  readonly n: number;
  readonly hash: Buffer;
  /** Not a position, which would change as the log moves to another store. */
  readonly end: Pick<EventRef, 'stream' | 'revision'>;
}

export class LogDiverged extends CannotSign {
  constructor(cause: string) {
    super(
      `nothing is signed, as ${cause}. Run \`kulkutie verify\`. If the cause is known, such as a restore from an ` +
        'older backup, `kulkutie evidence restart` begins a new series of checkpoints',
    );
  }
}

/** The upper levels of the tree, which only grow, and the last checkpoint that was signed. Processes may share it. */
export class TreeFile {
  private readonly db: Database.Database;
  private readonly marker: string;
  readonly nodes: Nodes;

  constructor(folder: string) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    this.marker = join(folder, 'last-signed');
    this.db = new Database(join(folder, 'tree.sqlite'));
    this.db.exec(SCHEMA);
    const find = this.db
      .prepare<number[], Buffer>('SELECT hash FROM nodes WHERE level = ? AND n = ?')
      .pluck();
    this.nodes = (level, n) => {
      const hash = find.get(level, n);
      if (hash) return hash;
      throw new LogDiverged(`a part of the tree in ${folder} is missing`);
    };
  }

  tileCount(): number {
    return this.db.prepare('SELECT coalesce(max(n) + 1, 0) FROM tile_ends').pluck().get() as number;
  }

  endOf(n: number): Tile['end'] | undefined {
    return this.db.prepare<number, Tile['end']>('SELECT stream, revision FROM tile_ends WHERE n = ?').get(n);
  }

  /** Passes over those that another process has added meanwhile. */
  add(tiles: readonly Tile[]): void {
    const addEnd = this.db.prepare('REPLACE INTO tile_ends VALUES (?, ?, ?)');
    const addNode = this.db.prepare('INSERT OR IGNORE INTO nodes VALUES (?, ?, ?)');
    const addAll = (): void => {
      for (const tile of tiles) {
        if (tile.n > this.tileCount()) continue;
        addEnd.run(tile.n, tile.end.stream, tile.end.revision);
        for (let { n, hash } = tile, level = TILE_LEVEL; ; n = (n - 1) / 2, level++) {
          addNode.run(level, n, hash);
          if (n % 2 === 0) break;
          hash = parentHash(this.nodes(level, n - 1), hash);
        }
      }
    };
    if (tiles.length > 0) this.db.transaction(addAll).immediate();
  }

  /** Makes a tree that has signed nothing go on from the peaks of so many tiles, if it is not that far yet. */
  beginAfter(tiles: number, peaks: readonly Peak[]): void {
    const begin = (): void => {
      if (this.tileCount() >= tiles || this.lastSigned()) return;
      this.clear();
      for (const { level, index, hash } of peaks.filter((peak) => peak.level >= TILE_LEVEL))
        this.db.prepare('INSERT INTO nodes VALUES (?, ?, ?)').run(level, index, hash);
      // It has no end, as it was never read.
      this.db.prepare("INSERT INTO tile_ends VALUES (?, '', -1)").run(tiles - 1);
    };
    this.db.transaction(begin).immediate();
  }

  /** The tiles that `beginAfter` has passed over, and that have not been added since. */
  gap(): { from: number; to: number } | undefined {
    const sql = `SELECT (SELECT count(*) FROM tile_ends WHERE n < last.n) AS "from", n + 1 AS "to"
      FROM tile_ends last WHERE revision < 0`;
    return this.db.prepare<[], { from: number; to: number }>(sql).get();
  }

  lastSigned(): (Checkpoint & { stamp: string }) | undefined {
    return this.db.prepare<[], Checkpoint & { stamp: string }>('SELECT * FROM signed').get();
  }

  /**
   * Notes a checkpoint before it is signed, unless another has been noted since `previous`.
   * A copy of this file cannot know what was signed after it was taken, so it goes on under a new origin.
   */
  note(keyName: string, head: Omit<Checkpoint, 'origin'>, previous?: Checkpoint): Checkpoint | undefined {
    const noteIt = (): Checkpoint | undefined => {
      const last = this.lastSigned();
      if (last?.origin !== previous?.origin || last?.size !== previous?.size) return undefined;
      const origin =
        last?.stamp === this.stamp() ? last.origin : `${keyName}/${randomBytes(8).toString('hex')}`;
      writeFileSync(this.marker, `${origin} ${head.size}\n`, { flush: true });
      this.db.exec('DELETE FROM signed');
      this.db
        .prepare('INSERT INTO signed VALUES (?, ?, ?, ?)')
        .run(origin, head.size, head.root, this.stamp());
      return { origin, ...head };
    };
    return this.db.transaction(noteIt).immediate();
  }

  clear(): void {
    this.db.transaction(() => this.db.exec('DELETE FROM signed; DELETE FROM nodes; DELETE FROM tile_ends'))();
  }

  close(): void {
    this.db.close();
  }

  /** No tool that copies files can keep a file's time of change. */
  private stamp(): string {
    const stat = statSync(this.marker, { bigint: true, throwIfNoEntry: false });
    return `${stat?.ino} ${stat?.ctimeNs}`;
  }
}
