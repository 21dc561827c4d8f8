import { once } from 'node:events';

/** Waits for a slow reader, so that a long output does not pile up in memory. */
export async function print(text: string, to: NodeJS.WriteStream = process.stdout): Promise<void> {
  if (!to.write(text)) await once(to, 'drain');
}

export async function printLines(lines: readonly string[], to?: NodeJS.WriteStream): Promise<void> {
  if (lines.length > 0) await print(`${lines.join('\n')}\n`, to);
}
