import { join } from 'node:path';
import { codeOf, messageOf } from '@kulkutie/errors';
import type { EventLog, StoredEvent } from '@kulkutie/event-log';
import type { Settings } from '@kulkutie/settings';
import { LogTree, type OpenTile, tileOf } from './log-tree';
import { inclusionProof, treeHash } from './merkle';
import { type SigningKey, signNote } from './signed-note';
import { CannotSign, openSigningKey, signingKeyFile } from './signing-key';
import { type Checkpoint, checkpointText, proofText } from './tlog';
import { LogDiverged, TILE, TreeFile } from './tree-file';

export interface SignedTree {
  readonly key: SigningKey;
  /** The signed note. */
  readonly checkpoint: string;
  /** The event at a place in the log, with its proof. It is quickest in log order. */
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
  return withTreeFile(settings, async (file) => {
    for (;;) {
      const tree = new LogTree(file, log);
      const last = file.lastSigned();
      if (last && !last.origin.startsWith(`${key.name}/`))
        throw new LogDiverged(`${signingKeyFile(settings)} is not the key that has signed so far`);
      const requireLastToHold = async (): Promise<void> => {
        if (last && !treeHash(tree.nodes(last.size, await tree.tail(last.size)), last.size).equals(last.root))
          throw new LogDiverged(`the log's first ${last.size} events are not those that were signed`);
      };
      // Before, so that a wrong log adds nothing to the tree. After, so that it is the grown tree that agrees.
      await requireLastToHold();
      const size = await tree.grow(onProgress);
      await requireLastToHold();
      const tail = await tree.tail(size);
      const noted = file.note(key.name, { size, root: treeHash(tree.nodes(size, tail), size) }, last);
      if (noted) return work(signedTree(tree, tail, noted, key));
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

function signedTree(tree: LogTree, tail: OpenTile, head: Checkpoint, key: SigningKey): SignedTree {
  const { size } = head;
  const checkpoint = signNote(checkpointText(head), key);
  let [n, tile] = [tileOf(size), tail];
  return {
    key,
    checkpoint,
    async prove(index) {
      if (index >= size) return { event: undefined, proof: '' };
      if (tileOf(index) !== n) tile = (n = tileOf(index)) === tileOf(size) ? tail : await tree.open(n);
      const hashes = inclusionProof(tree.nodes(size, tail, tile), index, size);
      return { event: tile.events[index % TILE], proof: proofText(index, hashes, checkpoint) };
    },
  };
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
