import { useParameters } from '../navigation/parameters';
import { useNow } from './clock';
import { parseTime } from './helsinki';

/** The past moment that the address sets every page to. Undefined when live. */
export function useAsOf(): string | undefined {
  const at = parseTime(useParameters().get('asOf') ?? '');
  return at === undefined ? undefined : new Date(at).toISOString();
}

/** What "now" is on this page: the past moment, or the running clock. */
export function useMoment(step?: number): number {
  const [asOf, now] = [useAsOf(), useNow(step)];
  return asOf === undefined ? now : Date.parse(asOf);
}
