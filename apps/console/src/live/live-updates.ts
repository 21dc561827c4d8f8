import type { CloudEvent } from '@kulkutie/contracts';
import { useEffect, useSyncExternalStore } from 'react';
import { queryClient } from '../api/request';
import type { Route } from '../api/use-read';
import { platformNow } from '../time/clock';
import { SECOND } from '../time/helsinki';
import { useAsOf } from '../time/moment';
import { Store } from '../ui/store';
import { Batch, NO_ACTIVITY } from './batch';
import { follow } from './follow';
import type { Link } from './standing';

interface Connection {
  readonly state: Link;
  /** When a connection that is lost was last heard. */
  readonly heardAt?: number;
}

export const connection = new Store<Connection>({ state: 'connecting' });
export const activity = new Store(NO_ACTIVITY);

const NOTIFICATIONS = ['trackwork', 'restriction', 'elements'];

/** The kinds of event after which an answer is read again. A route that is not here is read after any. */
const CHANGED_BY: Partial<Record<Route, readonly string[]>> = {
  '/status': [],
  '/status/parties': [],
  '/report': [],
  '/hits': [...NOTIFICATIONS, 'conflict', 'impact', 'acknowledgement', 'trackchange'],
  '/train-runs/{date}/{train}/calls/{call}/platforms': ['restriction', 'trackchange'],
  '/overrides': ['override', 'trackchange'],
  '/search': [],
  '/stations': ['stations'],
  '/stations/{station}/board': ['timetable', 'trackchange', 'override'],
  '/track-changes/{date}/{train}': ['trackchange'],
  '/track-changes': ['trackchange'],
  '/conflicts': ['conflict'],
  '/register/coverage': NOTIFICATIONS,
  '/rejections': ['rejected'],
  '/rejections/groups': ['rejected'],
  '/notifications': NOTIFICATIONS,
  '/notifications/{id}': [...NOTIFICATIONS, 'conflict'],
  '/notifications/{id}/impact': [...NOTIFICATIONS, 'conflict', 'impact', 'override'],
};

function readAgain(kinds: ReadonlySet<string>): Promise<void> {
  return queryClient.invalidateQueries(
    {
      queryKey: ['live'],
      predicate: ({ queryKey }) =>
        CHANGED_BY[queryKey[1] as Route]?.some((kind) => kinds.has(kind)) ?? kinds.size > 0,
    },
    { cancelRefetch: false },
  );
}

function startUpdates(): () => void {
  const [batch, stop] = [new Batch(), new AbortController()];
  let isReading = false;
  const eachSecond = setInterval(() => {
    activity.set(batch.closeSecond(activity.value));
    // A busy platform is asked again only when it has answered.
    if (isReading) return;
    isReading = true;
    void readAgain(batch.takeKinds()).finally(() => (isReading = false));
  }, SECOND);
  void follow<CloudEvent>(
    '/live',
    {
      onEvent: (event) => batch.add(event),
      onOpen: () => {
        // What happened meanwhile is read as it stands now, which is cheaper than replaying it.
        void queryClient.invalidateQueries({ queryKey: ['live'] }, { cancelRefetch: false });
        // It may be another platform now, such as the real one after the demo.
        if (connection.value.state === 'lost') void queryClient.refetchQueries({ queryKey: ['session'] });
        connection.set({ state: 'open' });
      },
      onLost: (silence) => {
        const { state, heardAt } = connection.value;
        connection.set({ state: 'lost', heardAt: state === 'open' ? platformNow() - silence : heardAt });
      },
    },
    stop.signal,
  );
  return () => {
    clearInterval(eachSecond);
    stop.abort();
    connection.set({ state: 'connecting' });
    activity.set(NO_ACTIVITY);
  };
}

function onVisibilityChange(listener: () => void): () => void {
  document.addEventListener('visibilitychange', listener);
  return () => document.removeEventListener('visibilitychange', listener);
}

/** Keeps live pages fresh. A hidden tab lets go, as a browser has only six connections for one host. */
export function useLiveUpdates(): void {
  const isLive = useAsOf() === undefined;
  const isHidden = useSyncExternalStore(onVisibilityChange, () => document.hidden);
  useEffect(() => (isLive && !isHidden ? startUpdates() : undefined), [isLive, isHidden]);
}
