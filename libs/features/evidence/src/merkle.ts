import { hash } from 'node:crypto';

/** The hash of a complete subtree: the one of 2 ** level leaves that is number `index` on its level. */
export type Nodes = (level: number, index: number) => Buffer;

const sha256 = (...parts: Uint8Array[]): Buffer => hash('sha256', Buffer.concat(parts), 'buffer');

export const leafHash = (leaf: Uint8Array): Buffer => sha256(Uint8Array.of(0), leaf);
export const parentHash = (left: Buffer, right: Buffer): Buffer => sha256(Uint8Array.of(1), left, right);

/** One of the largest complete subtrees of a tree. Together they hold all its leaves. */
export interface Peak {
  readonly level: number;
  readonly index: number;
  readonly hash: Buffer;
}

/** The largest first. */
export function peaksOf(size: number, start = 0): Omit<Peak, 'hash'>[] {
  if (start === size) return [];
  const level = levelWithin(size - start);
  return [{ level, index: start / 2 ** level }, ...peaksOf(size, start + 2 ** level)];
}

/** The nodes above leaf hashes, the first of which is leaf number `start`. Those under a peak are not needed. */
export function nodesOver(
  leaves: readonly (Buffer | undefined)[],
  start = 0,
  peaks: readonly Peak[] = [],
): Nodes {
  const nodes: Nodes = (level, index) =>
    peaks.find((peak) => peak.level === level && peak.index === index)?.hash ??
    (level === 0
      ? (leaves[index - start] as Buffer)
      : parentHash(nodes(level - 1, 2 * index), nodes(level - 1, 2 * index + 1)));
  return nodes;
}

/** RFC 6962, section 2.1: the hash of the leaves from `start` up to `end`. */
export function treeHash(nodes: Nodes, end: number, start = 0): Buffer {
  if (end === start) return sha256();
  const level = levelWithin(end - start);
  const left = nodes(level, start / 2 ** level);
  const middle = start + 2 ** level;
  return middle === end ? left : parentHash(left, treeHash(nodes, end, middle));
}

/** RFC 6962, section 2.1.1. The leaf's sibling comes first. */
export function inclusionProof(nodes: Nodes, index: number, size: number): Buffer[] {
  return siblingsOf(index, size).map(({ start, end }) => treeHash(nodes, end, start));
}

/** The root that a proof leads to. Undefined if no proof for that place can have its length. */
export function rootFromProof(
  leaf: Buffer,
  index: number,
  size: number,
  proof: readonly Buffer[],
): Buffer | undefined {
  const siblings = siblingsOf(index, size);
  if (index >= size || proof.length !== siblings.length) return undefined;
  return proof.reduce(
    (own, other, step) =>
      (siblings[step]?.start ?? 0) > index ? parentHash(own, other) : parentHash(other, own),
    leaf,
  );
}

function siblingsOf(index: number, size: number): { start: number; end: number }[] {
  const siblings = [];
  for (let [start, end] = [0, size]; end - start > 1;) {
    const middle = start + 2 ** levelWithin(end - start - 1);
    siblings.unshift(index < middle ? { start: middle, end } : { start, end: middle });
    [start, end] = index < middle ? [start, middle] : [middle, end];
  }
  return siblings;
}

/** The level of the largest complete subtree that so many leaves fill. */
function levelWithin(leaves: number): number {
  return leaves.toString(2).length - 1;
}
