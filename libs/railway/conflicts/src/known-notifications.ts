import type { ConflictReason, Limitation, LoggedNotification, Notification } from '@kulkutie/kinds';
import { claimsOf, FOR_EVER, type Period, periodOf } from './claims';
import { FactList } from './fact-list';
import type { FactStore } from './fact-store.port';

interface Version {
  readonly notificationId: string;
  readonly version: number;
  readonly modified: number;
  /** It was logged as the latest, so any that came before it with as high a version was a mistake. */
  readonly latest?: boolean;
}

interface Claim extends Period {
  readonly reason: ConflictReason;
  readonly limitation?: Limitation;
}

/** What a version says of one element. With no claim, it only ends those of lower versions. */
interface Word extends Version {
  readonly claim?: Claim;
}

/** A time when one version of a notification has a claim on an element. */
export type Span = Claim & Pick<Version, 'notificationId' | 'version'>;

/** @param words In log order. */
function withoutVoided(words: readonly Word[]): Word[] {
  const voidFrom = new Map<string, number>();
  return words
    .toReversed()
    .filter(({ notificationId, version, latest }) => {
      if (version >= (voidFrom.get(notificationId) ?? Infinity)) return false;
      if (latest) voidFrom.set(notificationId, version);
      return true;
    })
    .reverse();
}

/** A version holds from its `modified` until the earliest `modified` of a higher one. The last to end comes first. */
function spansOf(words: Word[]): Span[] {
  const supersededAt = new Map<string, number>();
  const spans: Span[] = [];
  for (const { notificationId, version, modified, claim } of withoutVoided(words).sort(
    (a, b) => b.version - a.version,
  )) {
    const end = supersededAt.get(notificationId) ?? FOR_EVER;
    if (claim && claim.from < end)
      spans.push({ ...claim, until: Math.min(claim.until, end), notificationId, version });
    supersededAt.set(notificationId, Math.min(end, modified));
  }
  return spans.sort((a, b) => b.until - a.until);
}

const BY_ELEMENT = new FactList('claims:', spansOf);
const VERSIONS = new FactList('versions:', (values: Version[]) => values);
/** The elements that any version has claimed. A version adds to it only when it names a new one. */
const CLAIMED = new FactList('claimed:', (values: string[][]) => new Set(values.flat()));

export function learnNotification(
  store: FactStore,
  notification: Notification & Partial<Pick<LoggedNotification, 'change'>>,
  position: string,
): void {
  const { id: notificationId, limitation } = notification;
  const version = {
    notificationId,
    version: notification.version,
    modified: Date.parse(notification.modified),
    latest: notification.change?.latest,
  };
  const period = periodOf(notification);
  const claims = period ? claimsOf(notification) : new Map<string, ConflictReason>();
  const claimedBefore = CLAIMED.before(store, notificationId, position);
  const firstClaimed = [...claims.keys()].filter((id) => !claimedBefore.has(id));

  // Versions come in any order, so an element that is named for the first time must hear of all the others.
  if (firstClaimed.length > 0) {
    CLAIMED.add(store, notificationId, position, firstClaimed);
    for (const other of VERSIONS.before(store, notificationId, position)) {
      for (const id of firstClaimed) BY_ELEMENT.add(store, id, position, other);
    }
  }
  for (const id of [...claimedBefore, ...firstClaimed]) {
    const reason = claims.get(id);
    BY_ELEMENT.add(store, id, position, {
      ...version,
      claim: period && reason && { ...period, reason, limitation },
    });
  }
  VERSIONS.add(store, notificationId, position, version);
}

/** What was in force on an element at a time, by what was logged before a position. */
export function spansAt(store: FactStore, elementId: string, at: number, position: string): Span[] {
  const found: Span[] = [];
  for (const span of BY_ELEMENT.before(store, elementId, position)) {
    if (span.until <= at) break;
    if (span.from <= at) found.push(span);
  }
  return found;
}
