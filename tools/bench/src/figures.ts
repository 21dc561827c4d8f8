export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? NaN;
}

export const sum = (values: Iterable<number>): number => [...values].reduce((total, each) => total + each, 0);

export const figure = (value: number, unit = ''): string =>
  `${value.toLocaleString('en', { maximumSignificantDigits: 3 })} ${unit}`.trim();

export const medianAndP99 = (millis: readonly number[]): string[] =>
  [0.5, 0.99].map((share) => figure(percentile(millis, share), 'ms'));

/** As Markdown, ready for the performance page. */
export function printTable(head: readonly string[], rows: readonly (readonly string[])[]): void {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  console.log(['', line(head), `|${'---|'.repeat(head.length)}`, ...rows.map(line)].join('\n'));
}

export interface Target {
  readonly name: string;
  readonly value: number;
  readonly atLeast?: number;
  readonly atMost?: number;
}

export function verdictOn({ name, value, atLeast, atMost }: Target): string {
  const isMet = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const bound = atLeast === undefined ? `at most ${atMost}` : `at least ${atLeast}`;
  return `${isMet ? 'met   ' : 'MISSED'} ${name}: ${figure(value)} (${bound})`;
}
