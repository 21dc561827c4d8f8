import {
  type Conflict,
  type ConflictReason,
  elementName,
  type ElementRegister,
  kindOfNotificationId,
  notificationNumber,
  type Overlap,
  type RouteSet,
} from '@kulkutie/kinds';
import { severityOf } from './claims';
import type { FactStore } from './fact-store.port';
import { registerAt } from './known-elements';
import { type Claim, claimsAt } from './known-notifications';
import { type Use, usesOf } from './route-elements';

const MOST_OVERLAPS = 100;

const WORDING: Record<ConflictReason, string> = {
  'switch-not-usable': 'a switch that is not usable for traffic',
  closed: 'which is closed from traffic',
  'operating-point-closed': 'an operating point that is closed from traffic',
  'section-closed': 'a section that is closed from traffic',
  restricted: 'which is restricted',
  'work-area': 'which is in a work area',
  'element-pair': 'one end of an element pair',
};

/** A route set's event: its ID, its data and its place in the log. */
export interface LoggedRoute {
  readonly id: string;
  readonly route: RouteSet;
  readonly position: string;
}

function overlapOf(
  register: ElementRegister,
  { element, stationCode, sectionId }: Use,
  { reason }: Claim,
): Overlap {
  return {
    severity: severityOf(reason),
    reason,
    stationCode,
    ...(sectionId !== undefined && { sectionId }),
    elementId: element.id,
    elementName: elementName(element.id, register),
  };
}

function conflictOf({ id, route }: LoggedRoute, claim: Claim, overlaps: [Overlap, ...Overlap[]]): Conflict {
  const worst = overlaps.find(({ severity }) => severity === 'CONFLICT') ?? overlaps[0];
  const { trainNumber, departureDate } = route;
  const shunting = route.routeType === 'S';
  const whose = trainNumber === undefined ? '' : ` for ${shunting ? 'unit' : 'train'} ${trainNumber}`;
  const source = `${notificationNumber(claim.notificationId)}, version ${claim.version}`;
  return {
    ...worst,
    notificationId: claim.notificationId,
    notificationVersion: claim.version,
    notificationKind: kindOfNotificationId(claim.notificationId),
    ...(claim.limitation !== undefined && { limitation: claim.limitation }),
    ...(trainNumber !== undefined && { trainNumber }),
    ...(departureDate !== undefined && { departureDate }),
    routeType: shunting ? 'S' : 'T',
    routeSetAt: route.timeStamp,
    causedBy: id,
    overlaps: overlaps.slice(0, MOST_OVERLAPS),
    text: `A ${shunting ? 'shunting ' : ''}route${whose} uses ${worst.elementName}, ${WORDING[worst.reason]} (${source}).`,
  };
}

/** One alert for each notification that a route runs into, by ID. Only what was logged before the route counts. */
export function findConflicts(
  store: FactStore,
  logged: LoggedRoute,
  at = Date.parse(logged.route.timeStamp),
): Conflict[] {
  const { route, position } = logged;
  if (route.routeType === 'C') return [];
  const found = new Map<string, { claim: Claim; overlaps: [Overlap, ...Overlap[]] }>();
  const register = registerAt(store, position);
  for (const use of usesOf(register, route)) {
    for (const claim of claimsAt(store, use.element.id, at, position)) {
      const earlier = found.get(claim.notificationId);
      if (earlier) earlier.overlaps.push(overlapOf(register, use, claim));
      else found.set(claim.notificationId, { claim, overlaps: [overlapOf(register, use, claim)] });
    }
  }
  return [...found]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { claim, overlaps }]) => conflictOf(logged, claim, overlaps));
}
