import type { DestinationTally, Tally } from '@kulkutie/contracts';

const LATENCY_BOUNDS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30];

export function destinationIn(tally: Tally, name: string): DestinationTally {
  // With no prototype, a destination may be called `constructor`.
  tally.destinations ??= Object.create(null) as Record<string, DestinationTally>;
  return (tally.destinations[name] ??= { delivered: 0, skipped: 0 });
}

export function countLatency(tally: Tally, seconds: number): void {
  const latency = (tally.latency ??= {
    bounds: LATENCY_BOUNDS,
    counts: [0, ...LATENCY_BOUNDS].fill(0),
    sum: 0,
  });
  const bucket = LATENCY_BOUNDS.findLastIndex((bound) => seconds > bound) + 1;
  latency.counts[bucket] = (latency.counts[bucket] ?? 0) + 1;
  latency.sum += seconds;
}
