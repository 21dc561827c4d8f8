import type { ConflictReason, Limitation, LoggedNotification, Notification } from '@kulkutie/kinds';
import { claimsOf, type Period, periodOf } from './claims';
import { FactList } from './fact-list';
import type { FactStore } from './fact-store.port';

interface Version {
  readonly version: number;
  readonly modified: number;
  /** It was logged as the latest, so any that came before it with as high a version was a mistake. */
  readonly latest?: boolean;
  readonly period?: Period;
  readonly limitation?: Limitation;
  /** By element. Empty if it has no period. */
  readonly claims: Readonly<Record<string, ConflictReason>>;
}

/** No version of the notification has a claim on the element from `until` on. */
type Bound = readonly [notificationId: string, until: number];

/** What one version of a notification says of an element. */
export interface Claim {
  readonly notificationId: string;
  readonly version: number;
  readonly reason: ConflictReason;
  readonly limitation?: Limitation;
}

/** Takes them in log order, and gives the highest first. */
function withoutVoided(versions: readonly Version[]): Version[] {
  let voidFrom = Infinity;
  return versions
    .toReversed()
    .filter(({ version, latest }) => {
      if (version >= voidFrom) return false;
      if (latest) voidFrom = version;
      return true;
    })
    .sort((a, b) => b.version - a.version);
}

const VERSIONS = new FactList('versions:', withoutVoided);
/** Those that were the highest when they came. */
const HIGHEST = new FactList<Version>('highest:');
/** A notification's last bound holds. The last to end comes first, so a route passes over all that are history. */
const BOUNDS = new FactList('bounds:', (bounds: Bound[]) => [...new Map(bounds)].sort((a, b) => b[1] - a[1]));

export function learnNotification(
  store: FactStore,
  notification: Notification & Partial<Pick<LoggedNotification, 'change'>>,
  position: string,
): void {
  const { id, limitation } = notification;
  const period = periodOf(notification);
  const fresh: Version = {
    version: notification.version,
    modified: Date.parse(notification.modified),
    latest: notification.change?.latest,
    period,
    limitation,
    claims: Object.fromEntries(period ? claimsOf(notification) : []),
  };
  const before = HIGHEST.lastBefore(store, id, position);
  const isHigher = !before || fresh.version > before.version;
  const highest = isHigher || fresh.latest ? fresh : before;

  // The highest version ends all the others. Those that had ended already count again only after a repair.
  let ended = [fresh];
  if (isHigher) ended = before ? [before] : [];
  else if (fresh.latest) ended = [before, ...VERSIONS.before(store, id, position)];
  for (const element of new Set(ended.flatMap(({ claims }) => Object.keys(claims)))) {
    if (!highest.claims[element]) BOUNDS.add(store, element, position, [id, highest.modified]);
  }
  VERSIONS.add(store, id, position, fresh);
  if (highest !== fresh) return;
  HIGHEST.add(store, id, position, fresh);
  if (!period) return;
  for (const element of Object.keys(fresh.claims)) {
    const isBound = before?.claims[element] && before.period?.until === period.until;
    if (!isBound) BOUNDS.add(store, element, position, [id, period.until]);
  }
}

/** The highest version that was not modified after the time. */
function versionAt(store: FactStore, id: string, at: number, position: string): Version | undefined {
  const highest = HIGHEST.lastBefore(store, id, position);
  if (highest && highest.modified <= at) return highest;
  return VERSIONS.before(store, id, position).find(({ modified }) => modified <= at);
}

/** What was in force on an element at a time, by what was logged before a position. */
export function claimsAt(store: FactStore, elementId: string, at: number, position: string): Claim[] {
  const found: Claim[] = [];
  for (const [notificationId, until] of BOUNDS.before(store, elementId, position)) {
    if (until <= at) break;
    const inForce = versionAt(store, notificationId, at, position);
    const reason = inForce?.claims[elementId];
    if (reason && inForce.period && inForce.period.from <= at && at < inForce.period.until)
      found.push({ notificationId, version: inForce.version, reason, limitation: inForce.limitation });
  }
  return found;
}
