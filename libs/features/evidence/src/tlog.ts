/** c2sp.org/tlog-checkpoint */
export interface Checkpoint {
  readonly origin: string;
  readonly size: number;
  readonly root: Buffer;
}

export function checkpointText({ origin, size, root }: Checkpoint): string {
  return `${origin}\n${size}\n${root.toString('base64')}\n`;
}

export function parseCheckpoint(text: string): Checkpoint | undefined {
  const [, origin, size, root = ''] = /^(.+)\n(0|[1-9]\d{0,14})\n(.{44})\n$/.exec(text) ?? [];
  return origin === undefined ? undefined : { origin, size: Number(size), root: Buffer.from(root, 'base64') };
}

/** c2sp.org/tlog-proof. `checkpoint` is the signed note. */
export function proofText(index: number, hashes: readonly Buffer[], checkpoint: string): string {
  const lines = hashes.map((hash) => `${hash.toString('base64')}\n`);
  return `c2sp.org/tlog-proof@v1\nindex ${index}\n${lines.join('')}\n${checkpoint}`;
}

/** The hashes of a proof, if it is one for this index and checkpoint. */
export function parseProof(text: string, index: number, checkpoint: string): Buffer[] | undefined {
  const lines = text.slice(0, text.indexOf('\n\n')).split('\n').slice(2);
  const hashes = lines.map((line) => Buffer.from(line, 'base64'));
  const fits = hashes.every(({ length }) => length === 32) && proofText(index, hashes, checkpoint) === text;
  return fits ? hashes : undefined;
}
