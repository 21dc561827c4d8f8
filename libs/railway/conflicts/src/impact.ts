import { isClockAhead } from '@kulkutie/basics';
import {
  type Conflict,
  type ConflictReason,
  type Element,
  isTrackWork,
  nameKey,
  nameOfElement,
  type Notification,
  type Overlap,
  stationsOfElement,
} from '@kulkutie/kinds';
import { claimsOf, type Period, periodOf, severityOf } from './claims';
import { type FactStore, justAfter } from './fact-store.port';
import { findConflicts } from './find-conflicts';
import { elementById } from './known-elements';
import type { LiveRoute } from './live-routes';

/** What one version of a notification closes or restricts, of what the register can place. */
export interface Reach {
  readonly notification: Notification;
  readonly validity: Period;
  readonly claims: readonly { readonly element: Element; readonly reason: ConflictReason }[];
  readonly stations: ReadonlySet<string>;
}

/** Undefined if it is not in force. A restriction with a `finished` time has ended, whatever its state. */
export function reachOf(store: FactStore, notification: Notification, position: string): Reach | undefined {
  const period = periodOf(notification);
  const restriction = isTrackWork(notification) ? undefined : notification;
  if (!period || restriction?.finished !== undefined) return undefined;
  const claims = [...claimsOf(notification)].flatMap(([id, reason]) => {
    const element = elementById(store, id, position);
    return element ? { element, reason } : [];
  });
  const validity = restriction ? { ...period, from: Date.parse(restriction.startDate) } : period;
  return {
    notification,
    validity,
    claims,
    stations: new Set(claims.flatMap(({ element }) => stationsOfElement(element))),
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

interface Row {
  readonly expectedTime: string;
  readonly shownTrack: string | null;
  readonly cancelled: boolean;
  readonly commercialStop: boolean;
}

export interface TimetabledCall {
  readonly stationCode: string;
  readonly arrival?: Row;
  readonly departure?: Row;
}

/** The calls of one run that are hit, each with its worst overlap. */
export function callsHit<Call extends TimetabledCall>(
  reach: Reach,
  calls: readonly Call[],
): [Call, Overlap][] {
  return calls.flatMap((call, index): [Call, Overlap][] => {
    const { stationCode } = call;
    if (!reach.stations.has(stationCode)) return [];
    const overlaps = reach.claims
      .filter(({ element }) => isWithin(reach.validity, rowsOn(element, call, calls, index)))
      .map(({ element, reason }) => ({
        severity: severityOf(reason),
        reason,
        stationCode,
        elementId: element.id,
        elementName: nameOfElement(element),
      }));
    const worst = overlaps.find(({ severity }) => severity === 'CONFLICT') ?? overlaps[0];
    return worst ? [[call, worst]] : [];
  });
}

/** The rows between which the train is on the element, at this call or on its way from there. */
function rowsOn(
  element: Element,
  call: TimetabledCall,
  calls: readonly TimetabledCall[],
  index: number,
): (Row | undefined)[] {
  const { stationCode, arrival, departure } = call;
  const stations = stationsOfElement(element);
  if (!stations.includes(stationCode)) return [];
  if (element.kind === 'operating-point') return [arrival, departure];
  if (element.kind === 'track') {
    const name = nameKey(stationCode, element.name ?? '');
    return [arrival, departure].filter(
      (row) => row?.shownTrack && nameKey(stationCode, row.shownTrack) === name,
    );
  }
  if (element.kind !== 'section') return [];
  const otherEnd = stations.find((code) => code !== stationCode);
  // Timetables name timing points that lie within a section.
  const next = calls
    .slice(index + 1)
    .find((one) => one.stationCode === otherEnd || one.arrival?.commercialStop);
  const goesOn =
    next?.stationCode === otherEnd && departure?.cancelled === false && next?.arrival?.cancelled === false;
  return goesOn ? [departure, next.arrival] : [];
}

function isWithin({ from, until }: Period, rows: readonly (Row | undefined)[]): boolean {
  const times = rows.flatMap((row) => (row && !row.cancelled ? Date.parse(row.expectedTime) : []));
  return Math.min(...times) < until && Math.max(...times) >= from;
}
