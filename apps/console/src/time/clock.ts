import { useSyncExternalStore } from 'react';
import { Store } from '../ui/store';
import { roundedDown, SECOND } from './helsinki';

// The platform's clock stamps the events, and an operator's laptop may disagree with it.
let platformAhead = 0;

export const platformNow = (): number => Date.now() + platformAhead;

const ticks = new Store(platformNow());
setInterval(() => ticks.set(platformNow()), SECOND);

export function setPlatformClock(now: string): void {
  const ahead = Date.parse(now) - Date.now();
  // Each answer takes its own time to come, which must not make the clock stutter.
  if (Math.abs(ahead - platformAhead) < SECOND) return;
  platformAhead = ahead;
  ticks.set(platformNow());
}

/** The platform's time, rounded down to `step`. The component renders again at each step. */
export function useNow(step = SECOND): number {
  return useSyncExternalStore(ticks.subscribe, () => roundedDown(ticks.value, step));
}
