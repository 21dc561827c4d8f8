import { useParameters } from '../navigation/parameters';
import { platformNow, useNow } from './clock';
import { parseTime, roundedDown, SECOND } from './helsinki';

// Our reading of the platform's clock is late by as long as its answer took.
const LEEWAY = 5 * SECOND;

export const isToCome = (at: number): boolean => at > platformNow() + LEEWAY;

/** The past moment that the address sets every page to. Undefined when live. */
export function useAsOf(): string | undefined {
  const at = parseTime(useParameters().get('asOf') ?? '');
  return at === undefined || isToCome(at) ? undefined : new Date(at).toISOString();
}

/** What "now" is on this page, rounded down to `step`: the past moment, or the running clock. */
export function useMoment(step = SECOND): number {
  const [asOf, now] = [useAsOf(), useNow(step)];
  return asOf === undefined ? now : roundedDown(Date.parse(asOf), step);
}
