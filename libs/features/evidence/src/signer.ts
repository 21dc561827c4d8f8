import { join } from 'node:path';
import { codeOf, messageOf } from '@kulkutie/errors';
import { archiveOf, type EventLog, type StoredEvent } from '@kulkutie/event-log';
import type { Settings } from '@kulkutie/settings';
import { ArchivedLeaves } from './archived-leaves';
import { LogTree, type OpenTile, tileOf } from './log-tree';
import { inclusionProof, peaksOf, treeHash } from './merkle';
import { type SigningKey, signNote } from './signed-note';
import { CannotSign, openSigningKey, signingKeyFile } from './signing-key';
import { type Checkpoint, checkpointText, proofText } from './tlog';
import { LogDiverged, TILE, TreeFile } from './tree-file';

export interface SignedTree {
  readonly key: SigningKey;
  /** The signed note. */
  readonly checkpoint: string;
  /** The event at a place in the log, with its proof. Ask in log order. */
  prove(index: number): Promise<{ event: StoredEvent | undefined; proof: string }>;
}

/** Signs a checkpoint of the whole log, if that agrees with the last one, and lends the tree. */
export function withSignedTree<T>(
  settings: Settings,
  log: EventLog,
  work: (tree: SignedTree) => T | Promise<T>,
  onProgress?: (events: number) => void,
): Promise<T> {
  const key = openSigningKey(settings);
  const sign = async ({ tree, tail, size, noted }: Grown): Promise<T> => {
    const checkpoint = signNote(checkpointText(noted as Checkpoint), key);
    let open: { n: number; tile: OpenTile } | undefined;
    const prove: SignedTree['prove'] = async (index) => {
      if (index >= size) return { event: undefined, proof: '' };
      const n = tileOf(index);
      // In log order, the first leaf tells whether any is archived.
      if (!open) await tree.fillBelow(index, onProgress);
      if (open?.n !== n) open = { n, tile: await tree.open(n, Math.min(TILE, size - n * TILE), index) };
      const hashes = inclusionProof(tree.nodes(size, tail, open.tile, n), index, size);
      return { event: open.tile.events[index % TILE], proof: proofText(index, hashes, checkpoint) };
    };
    return work({ key, checkpoint, prove });
  };
  return withGrownTree(settings, log, key.name, sign, onProgress);
}

/** For the record of an archive, while the log still has its events: the peaks of their tree, in hex. */
export function peaksForArchive(settings: Settings, log: EventLog, events: number): Promise<string[]> {
  return withGrownTree(settings, log, undefined, async ({ tree }) => {
    const nodes = tree.nodes(events, await tree.tail(events));
    return peaksOf(events).map(({ level, index }) => nodes(level, index).toString('hex'));
  });
}

interface Grown {
  readonly tree: LogTree;
  readonly tail: OpenTile;
  readonly size: number;
  readonly noted?: Checkpoint;
}

/** With no key, a series that has begun is only moved on, so that its next checkpoint needs no archived event. */
function withGrownTree<T>(
  settings: Settings,
  log: EventLog,
  keyName: string | undefined,
  work: (grown: Grown) => Promise<T>,
  onProgress?: (events: number) => void,
): Promise<T> {
  return withTreeFile(settings, async (file) => {
    const archive = await archiveOf(log);
    const archived = archive && new ArchivedLeaves(archive, settings.archive);
    if (archived) file.beginAfter(tileOf(archived.count), archived.peaks);
    try {
      for (;;) {
        const tree = new LogTree(file, log, archived);
        const last = file.lastSigned();
        const name = keyName ?? last?.origin.replace(/\/[^/]*$/, '');
        if (last && !last.origin.startsWith(`${name}/`))
          throw new LogDiverged(`${signingKeyFile(settings)} is not the key that has signed so far`);
        const requireLastToHold = async (): Promise<void> => {
          if (
            last &&
            !treeHash(tree.nodes(last.size, await tree.tail(last.size)), last.size).equals(last.root)
          )
            throw new LogDiverged(`the log's first ${last.size} events are not those that were signed`);
        };
        // Before, so that a wrong log adds nothing to the tree. After, so that it is the grown tree that agrees.
        await requireLastToHold();
        const size = await tree.grow(onProgress);
        await requireLastToHold();
        const tail = await tree.tail(size);
        const noted = name
          ? file.note(name, { size, root: treeHash(tree.nodes(size, tail), size) }, last)
          : undefined;
        if (noted || !name) return await work({ tree, tail, size, noted });
      }
    } finally {
      await archived?.close();
    }
  });
}

/** Forgets the tree, so that the next checkpoint has a new origin. Gives the last of the old one. */
export function restartCheckpoints(settings: Settings): Promise<Checkpoint | undefined> {
  return withTreeFile(settings, async (file) => {
    const last = file.lastSigned();
    file.clear();
    return last;
  });
}

async function withTreeFile<T>({ data }: Settings, work: (file: TreeFile) => Promise<T>): Promise<T> {
  const folder = join(data, 'evidence');
  let file: TreeFile;
  try {
    file = new TreeFile(folder);
  } catch (error) {
    const remedy = /CORRUPT|NOTADB/.test(codeOf(error)) ? '; remove tree.sqlite, and it is built again' : '';
    throw new CannotSign(`the tree in ${folder} cannot be opened: ${messageOf(error)}${remedy}`);
  }
  try {
    return await work(file);
  } finally {
    file.close();
  }
}
