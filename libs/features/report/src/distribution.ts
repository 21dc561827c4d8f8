import type { Spread } from '@kulkutie/api-types';

/** Whole numbers, kept as a count of each, so that millions of like values take little room. */
export class Distribution {
  private readonly counts = new Map<number, number>();
  size = 0;

  add(value: number): void {
    this.counts.set(value, (this.counts.get(value) ?? 0) + 1);
    this.size++;
  }

  spread(): Spread | undefined {
    if (this.size === 0) return undefined;
    const sorted = [...this.counts].sort(([a], [b]) => a - b);
    const at = (percent: number): number => {
      let left = Math.ceil((percent * this.size) / 100);
      return sorted.find(([, count]) => (left -= count) <= 0)?.[0] ?? 0;
    };
    return { min: at(0), p10: at(10), median: at(50), p90: at(90), p99: at(99), max: at(100) };
  }
}
