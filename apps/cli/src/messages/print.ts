import { once } from 'node:events';

/** Waits for a slow reader, so that a long output does not pile up in memory. */
export async function printLines(
  lines: readonly string[],
  to: NodeJS.WriteStream = process.stdout,
): Promise<void> {
  if (lines.length > 0 && !to.write(`${lines.join('\n')}\n`)) await once(to, 'drain');
}
