import type { EventLog, Position, StoredEvent } from '@kulkutie/event-log';
import { takeTurn } from '@kulkutie/read-models';
import { leafOf, plainEvent } from './leaf';
import { type Nodes, nodesOver } from './merkle';
import { LogDiverged, type Tile, TILE, TILE_LEVEL, type TreeFile } from './tree-file';

/** Each commit waits for the disk. */
const TILES_AT_ONCE = 256;

export interface OpenTile {
  readonly events: readonly StoredEvent[];
  readonly nodes: Nodes;
}

export const tileOf = (index: number): number => Math.floor(index / TILE);

/** The Merkle tree of a log, with each event as a leaf, in log order. It serves one request. */
export class LogTree {
  /** The log gives more at a time than a tile, and the next tile that is wanted is often near. */
  private window = { start: 0, events: [] as StoredEvent[] };

  constructor(
    private readonly file: TreeFile,
    private readonly log: EventLog,
  ) {}

  /** Adds what the log has got since the last time, and gives the tree's size. */
  async grow(onProgress?: (events: number) => void): Promise<number> {
    let n = this.file.tileCount();
    if (n > 0) await this.open(n - 1);
    const tiles: Tile[] = [];
    let leaves: Buffer[] = [];
    for await (const batch of this.log.readAll(await this.startOf(n), { parts: 'hashed' })) {
      for (const event of batch) {
        if (leaves.push(leafOf(plainEvent(event))) < TILE) continue;
        const end = { stream: event.stream, revision: event.revision };
        tiles.push({ n: n++, hash: nodesOver(leaves)(TILE_LEVEL, 0), end });
        leaves = [];
        await takeTurn();
      }
      if (tiles.length >= TILES_AT_ONCE) this.file.add(tiles.splice(0));
      onProgress?.(n * TILE);
    }
    this.file.add(tiles);
    this.window = { start: 0, events: [] };
    return n * TILE + leaves.length;
  }

  /** Reads the first `count` events of a tile. A whole one must be what it was when it entered the tree. */
  async open(n: number, count = TILE): Promise<OpenTile> {
    await takeTurn();
    const start = n * TILE;
    if (start < this.window.start || start + count > this.window.start + this.window.events.length) {
      this.window = { start, events: [] };
      for await (const batch of this.log.readAll(await this.startOf(n), { parts: 'hashed' }))
        if (this.window.events.push(...batch) >= count) break;
    }
    const events = this.window.events.slice(start - this.window.start).slice(0, count);
    if (events.length < count)
      throw new LogDiverged(`the log has had ${start + count} events, and now has fewer`);
    const nodes = nodesOver(events.map(plainEvent).map(leafOf), start);
    if (count === TILE && !nodes(TILE_LEVEL, n).equals(this.file.nodes(TILE_LEVEL, n)))
      throw new LogDiverged(`the log's events ${start + 1} to ${start + TILE} are not what they were`);
    return { events, nodes };
  }

  /** The last tile of a tree of this size, which is not whole. */
  tail(size: number): Promise<OpenTile> {
    return this.open(tileOf(size), size % TILE);
  }

  /** The low levels come from the tail, or before it from `tile`. */
  nodes(size: number, tail: OpenTile, tile = tail): Nodes {
    return (level, index) => {
      if (level >= TILE_LEVEL) return this.file.nodes(level, index);
      return (tileOf(index * 2 ** level) === tileOf(size) ? tail : tile).nodes(level, index);
    };
  }

  private async startOf(n: number): Promise<Position | undefined> {
    if (n === 0) return undefined;
    const end = this.file.endOf(n - 1);
    const [event] = end
      ? await this.log.read(end.stream, { from: end.revision, limit: 1, parts: 'none' })
      : [];
    if (event) return event.position;
    throw new LogDiverged(`the log's event number ${n * TILE} is gone`);
  }
}
