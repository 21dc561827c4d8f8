import { useQuery } from '@tanstack/react-query';
import { ask } from '../api/request';
import { SECOND } from '../time/helsinki';
import { useAsOf } from '../time/moment';
import { useStore } from '../ui/store';
import { connection } from './live-updates';
import { type Health, type Standing, standingOf } from './standing';

async function readHealth(): Promise<Health | 'unreadable'> {
  try {
    // Status 503 has the same body as 200.
    const response = await ask('/health', { signal: AbortSignal.timeout(10 * SECOND) });
    const health = (await response.json()) as Partial<Health>;
    return health.services ? (health as Health) : 'unreadable';
  } catch {
    return 'unreadable';
  }
}

export function useStanding(): Standing {
  const { data } = useQuery({
    queryKey: ['health'],
    queryFn: readHealth,
    enabled: useAsOf() === undefined,
    refetchInterval: 2 * SECOND,
  });
  return standingOf(useStore(connection).state, data);
}
