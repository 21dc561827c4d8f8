import { isClockAhead } from '@kulkutie/basics';
import { type Conflict, isTrackWork, type Notification } from '@kulkutie/kinds';
import { placeClaim, type PlacedClaim } from './calls-hit';
import { claimsOf, type Period, periodOf } from './claims';
import { type FactStore, justAfter } from './fact-store.port';
import { findConflicts } from './find-conflicts';
import { registerAt } from './known-elements';
import type { LiveRoute } from './live-routes';

/** What one version of a notification closes or restricts, of what the register can place. */
export interface Reach {
  readonly notification: Pick<Notification, 'id' | 'version' | 'modified'>;
  readonly validity: Period;
  readonly claims: readonly PlacedClaim[];
  readonly stations: ReadonlySet<string>;
}

/** Undefined if it is not in force. A restriction with a `finished` time has ended, whatever its state. */
export function reachOf(store: FactStore, notification: Notification, position: string): Reach | undefined {
  const period = periodOf(notification);
  const restriction = isTrackWork(notification) ? undefined : notification;
  if (!period || restriction?.finished !== undefined) return undefined;
  const register = registerAt(store, position);
  const claims = [...claimsOf(notification)].flatMap(([id, reason]) => {
    const element = register.get(id);
    return element ? placeClaim(register, element, reason) : [];
  });
  const validity = restriction ? { ...period, from: Date.parse(restriction.startDate) } : period;
  return {
    notification,
    validity,
    claims,
    stations: new Set(claims.flatMap(({ stations }) => stations)),
  };
}

/** How the notification, as the store knew it before `position`, hits a live route. */
export function routeHit(
  store: FactStore,
  { notification }: Reach,
  live: LiveRoute,
  position: string,
): Conflict | undefined {
  // A sender's clock may be a little ahead of ours.
  const modified = Date.parse(notification.modified);
  const at = isClockAhead(modified, live.at) ? live.at : Math.max(live.at, modified);
  return findConflicts(store, { id: live.id, route: live.route, position }, at).find(
    ({ notificationId }) => notificationId === notification.id,
  );
}

/** How a version that was logged at `position` hits a live route. It is no news if the version before hit it as hard. */
export function newHit(
  store: FactStore,
  reach: Reach,
  live: LiveRoute,
  position: string,
): Conflict | undefined {
  const hit = routeHit(store, reach, live, justAfter(position));
  const before = hit && routeHit(store, reach, live, position);
  return before?.severity === hit?.severity || before?.severity === 'CONFLICT' ? undefined : hit;
}
