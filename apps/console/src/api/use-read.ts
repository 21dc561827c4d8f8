import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { type Parameters, withParameters } from '../navigation/parameters';
import { SECOND } from '../time/helsinki';
import { useAsOf } from '../time/moment';
import type { Answers } from './answers';
import { request } from './request';

export type Route = keyof Answers;

type PathNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | PathNames<Rest> : never;
type Arguments<R extends Route> = Record<PathNames<R>, string> & Parameters;

export interface Read<Answer> {
  readonly answer?: Answer;
  /** The latest attempt's. With an answer too, the answer is stale. */
  readonly error?: Error;
  readonly retry: () => void;
}

const TIMEOUT = 30 * SECOND;
// Live events bring most changes sooner. This is for the rest: deliveries, and the passing of time.
const REFRESH = 5 * SECOND;

/** Reads a route as of the moment that is being shown, and keeps a live answer fresh. */
export function useRead<R extends Route>(
  route: R,
  values: Arguments<R>,
  refresh = REFRESH,
): Read<Answers[R]> {
  const asOf = useAsOf();
  // The services' state has no past.
  const address = addressOf(route, route.startsWith('/status') ? values : { ...values, asOf });
  const query = useQuery({
    queryKey: [asOf ? 'past' : 'live', route, address],
    queryFn: async ({ signal }) => {
      const response = await request(address, {
        signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT)]),
      });
      return (await response.json()) as Answers[R];
    },
    enabled: !(asOf && route === '/status/parties'),
    staleTime: asOf ? Infinity : SECOND,
    refetchInterval: ({ state }) => (state.error ? Math.min(refresh, REFRESH) : !asOf && refresh),
  });
  return { answer: query.data, error: useLastError(query, address), retry: () => void query.refetch() };
}

function addressOf(route: string, values: Parameters): string {
  const path = route.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(String(values[name])));
  const rest = Object.entries(values).filter(([name]) => !route.includes(`{${name}}`));
  return withParameters(path, Object.fromEntries(rest));
}

/** A new attempt clears the query's error, which would make the page flicker between failed and loading. */
function useLastError(
  query: { error: Error | null; isSuccess: boolean },
  address: string,
): Error | undefined {
  const [last, setLast] = useState<{ error: Error; address: string }>();
  if (query.error && query.error !== last?.error) setLast({ error: query.error, address });
  return !query.isSuccess && last?.address === address ? last.error : undefined;
}
