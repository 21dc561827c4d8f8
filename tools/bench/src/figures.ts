export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? NaN;
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

export async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export interface Target {
  readonly atLeast?: number;
  readonly atMost?: number;
}

/** Prints one line of the result, and hands it to the run as a Markdown row. */
export function report(name: string, value: number, unit = '', { atLeast, atMost }: Target = {}): void {
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const bound = atLeast === undefined ? atMost !== undefined && `at most ${atMost}` : `at least ${atLeast}`;
  const figure = value.toLocaleString('en', { maximumSignificantDigits: 3 });
  const verdict = bound ? `${met ? 'met' : 'MISSED'}: ${bound}` : '';
  console.log(`  ${name.padEnd(62)}${figure.padStart(9)} ${unit.padEnd(6)}${verdict}`.trimEnd());
  const shown = `${figure} ${unit}`.trim();
  process.send?.(`| ${name} | ${met ? shown : `**${shown}, missed**`} | ${bound || ''} |`);
}

export function heading(text: string): void {
  console.log(`\n${text}`);
  process.send?.(`| **${text}** | | |`);
}
