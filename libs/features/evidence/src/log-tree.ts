import { STUB } from '@kulkutie/contracts';
import { type EventLog, numberAt, type Position, positionOf, type StoredEvent } from '@kulkutie/event-log';
import { takeTurn } from '@kulkutie/read-models';
import type { ArchivedLeaves } from './archived-leaves';
import { leafOf, plainEvent } from './leaf';
import { type Nodes, nodesOver } from './merkle';
import { LogDiverged, type Tile, TILE, TILE_LEVEL, type TreeFile } from './tree-file';

/** Each commit waits for the disk. */
const TILES_AT_ONCE = 256;
/** The log gives about so many at a time, so it is quicker to pass over them than to read anew. */
const NEAR_TILES = 8;

/** Undefined stands for an event that has left the log. */
type Events = readonly (StoredEvent | undefined)[];

export interface OpenTile {
  readonly events: Events;
  readonly nodes: Nodes;
}

export const tileOf = (index: number): number => Math.floor(index / TILE);

/** The Merkle tree of a log, with each event as a leaf, in log order. It serves one request. */
export class LogTree {
  private cursor?: { n: number; events?: Events; readonly tiles: AsyncGenerator<Events> };

  constructor(
    private readonly file: TreeFile,
    private readonly log: EventLog,
    private readonly archived?: ArchivedLeaves,
  ) {}

  /** Adds what the log has got since the last time, and gives the tree's size. */
  async grow(onProgress?: (events: number) => void): Promise<number> {
    const { file, archived } = this;
    const n = file.tileCount();
    if (n * TILE > (archived?.count ?? 0)) await this.open(n - 1);
    const size = await this.addTiles(n, Infinity, onProgress);
    if (
      archived?.peaks.some(
        ({ level, index, hash }) => level >= TILE_LEVEL && !file.nodes(level, index).equals(hash),
      )
    )
      throw new LogDiverged(`the log's first ${archived.count} events are not what they were`);
    this.cursor = undefined;
    return size;
  }

  /**
   * Reads the first `count` events of a tile. A whole one must be what it was when it entered the tree.
   * Its nodes serve for the leaves from `from` on, so the archive is read only if that is an archived one.
   */
  async open(n: number, count = TILE, from = Infinity): Promise<OpenTile> {
    await takeTurn();
    if (!this.cursor || n < this.cursor.n || n > this.cursor.n + NEAR_TILES)
      this.cursor = { n: n - 1, tiles: this.tilesFrom(n) };
    const { cursor } = this;
    for (; cursor.n < n; cursor.n++) cursor.events = (await cursor.tiles.next()).value as Events | undefined;
    const [start, events] = [n * TILE, cursor.events?.slice(0, count) ?? []];
    if (events.length < count)
      throw new LogDiverged(`the log has had ${start + count} events, and now has fewer`);
    const tile = await this.tile(n, events, from);
    if (count === TILE && !tile.nodes(TILE_LEVEL, n).equals(this.file.nodes(TILE_LEVEL, n)))
      throw new LogDiverged(`the log's events ${start + 1} to ${start + TILE} are not what they were`);
    return tile;
  }

  /** The last tile of a tree of this size, which is not whole. */
  tail(size: number): Promise<OpenTile> {
    return this.open(tileOf(size), size % TILE, size);
  }

  /** The low levels come from `tile` if they are its own, and else from the tail. */
  nodes(size: number, tail: OpenTile, tile = tail, n = tileOf(size)): Nodes {
    return (level, index) => {
      if (level >= TILE_LEVEL) return this.file.nodes(level, index);
      return (tileOf(index * 2 ** level) === n ? tile : tail).nodes(level, index);
    };
  }

  /** A tree that was begun on an archived log has only the peaks of the archived part, which prove no leaf of it. */
  async fillBelow(index: number, onProgress?: (events: number) => void): Promise<void> {
    const gap = this.file.gap();
    if (gap && tileOf(index) < gap.to) await this.addTiles(gap.from, gap.to, onProgress);
  }

  private async addTiles(first: number, end: number, onProgress?: (events: number) => void): Promise<number> {
    const tiles: Tile[] = [];
    let size = first * TILE;
    for await (const events of this.tilesFrom(first)) {
      const n = tileOf(size);
      if (n === end) break;
      size += events.length;
      if (events.length < TILE) break;
      const { nodes } = await this.tile(n, events, size - 1);
      const { stream = '', revision = 0 } = events.at(-1) ?? {};
      if (tiles.push({ n, hash: nodes(TILE_LEVEL, n), end: { stream, revision } }) >= TILES_AT_ONCE)
        this.file.add(tiles.splice(0));
      onProgress?.(size);
      await takeTurn();
    }
    this.file.add(tiles);
    return size;
  }

  private async tile(n: number, some: Events, from: number): Promise<OpenTile> {
    const [start, { archived }] = [n * TILE, this];
    const isShort = archived && some.includes(undefined);
    const events = isShort && from < archived.count ? await archived.fill(start, some) : some;
    const leaves = events.map((event) => event && leafOf(plainEvent(event)));
    return { events, nodes: nodesOver(leaves, start, isShort && events === some ? archived.peaks : []) };
  }

  /** The last is not whole, and may be empty. */
  private async *tilesFrom(n: number): AsyncGenerator<Events> {
    const { archived } = this;
    let events: (StoredEvent | undefined)[] = [];
    let count = n * TILE;
    for await (const batch of this.log.readAll(await this.startOf(n), { parts: 'hashed' })) {
      for (const event of batch) {
        const number = archived ? numberAt(event.position) : count + 1;
        if (number > count + 1 && number > (archived?.count ?? 0) + 1)
          throw new LogDiverged(`the log's event number ${number - 1} is gone`);
        while (count < number) {
          if (events.push(++count === number && event.type !== STUB ? event : undefined) < TILE) continue;
          yield events;
          events = [];
        }
      }
    }
    yield events;
  }

  private async startOf(n: number): Promise<Position | undefined> {
    if (n === 0) return undefined;
    if (this.archived) return positionOf(n * TILE);
    const end = this.file.endOf(n - 1);
    const [event] = end
      ? await this.log.read(end.stream, { from: end.revision, limit: 1, parts: 'none' })
      : [];
    if (event) return event.position;
    throw new LogDiverged(`the log's event number ${n * TILE} is gone`);
  }
}
