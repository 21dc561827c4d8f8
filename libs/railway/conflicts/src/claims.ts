import {
  type ConflictReason,
  elementIdsOfRange,
  type IdentifierRange,
  isTrackWork,
  type Location,
  locationsOf,
  type Notification,
  placeIdOf,
  type Severity,
} from '@kulkutie/kinds';

/** The worst first, as one element can be named in several ranges. */
const SEVERITIES: Record<ConflictReason, Severity> = {
  'switch-not-usable': 'CONFLICT',
  closed: 'CONFLICT',
  'operating-point-closed': 'CONFLICT',
  'section-closed': 'CONFLICT',
  restricted: 'NOTICE',
  'work-area': 'NOTICE',
  'element-pair': 'NOTICE',
};
const REASONS = Object.keys(SEVERITIES);

export const severityOf = (reason: ConflictReason): Severity => SEVERITIES[reason];

/** Milliseconds since 1970. The start is inside, the end is not. */
export interface Period {
  readonly from: number;
  readonly until: number;
}

export const FOR_EVER = Number.MAX_SAFE_INTEGER;

/** When a version is in force, if no higher one takes its place. */
export function periodOf(notification: Notification): Period | undefined {
  const modified = Date.parse(notification.modified);
  if (isTrackWork(notification)) {
    return notification.state === 'ACTIVE' ? { from: modified, until: FOR_EVER } : undefined;
  }
  if (notification.state !== 'SENT') return undefined;
  const ends = [notification.endDate, notification.finished].map((end) => (end ? Date.parse(end) : FOR_EVER));
  const period = { from: Math.max(modified, Date.parse(notification.startDate)), until: Math.min(...ends) };
  return period.from < period.until ? period : undefined;
}

function reasonFor(range: IdentifierRange, notification: Notification): ConflictReason {
  if (range.elementId !== undefined) return 'switch-not-usable';
  if (range.elementPairId1 !== undefined) return 'element-pair';
  if (isTrackWork(notification)) return 'work-area';
  return notification.limitation === 'CLOSED_FROM_TRAFFIC' ? 'closed' : 'restricted';
}

function claimsAt(location: Location, notification: Notification): [string, ConflictReason][] {
  if (location.identifierRanges.length === 0) {
    // Anything less than closing a whole place would flag every train there.
    if (notification.limitation !== 'CLOSED_FROM_TRAFFIC') return [];
    return [[placeIdOf(location), location.operatingPointId ? 'operating-point-closed' : 'section-closed']];
  }
  return location.identifierRanges.flatMap((range) =>
    elementIdsOfRange(range).map((id): [string, ConflictReason] => [id, reasonFor(range, notification)]),
  );
}

/** What a notification in force means for each element, track or place, by its ID. */
export function claimsOf(notification: Notification): Map<string, ConflictReason> {
  const claims = new Map<string, ConflictReason>();
  for (const [id, reason] of locationsOf(notification).flatMap((each) => claimsAt(each, notification))) {
    const earlier = claims.get(id);
    if (earlier === undefined || REASONS.indexOf(reason) < REASONS.indexOf(earlier)) claims.set(id, reason);
  }
  return claims;
}
