import type { CallImpact, NotificationImpact } from '@kulkutie/api-types';
import { addDays, helsinkiDay, helsinkiDayStart } from '@kulkutie/basics';
import { lastRowOf } from '@kulkutie/calls';
import {
  callsHit,
  type FactStore,
  findConflicts,
  justAfter,
  learn,
  LIVE_MILLIS,
  type LiveRoute,
  LiveRoutes,
  MemoryFacts,
  newHit,
  type Reach,
  reachOf,
  routeHit,
  unplacedOf,
} from '@kulkutie/conflicts';
import { eventId } from '@kulkutie/contracts';
import { type StoredEvent, timeOf } from '@kulkutie/event-log';
import {
  type Conflict,
  type Impact,
  isTrackWork,
  type LoggedNotification,
  type Notification,
  type RouteSet,
  typeOfKind,
} from '@kulkutie/kinds';
import { keys } from '../keys';
import { hourOf } from '../station-hours';
import { flatMapInTurns } from '../turns';
import { dataOf, type EventRow, LATEST, MARKED, type View } from '../view';
import { mayHit, runsBetween } from './run-facts';
import { type LoggedRun, viewerFor } from './run-views';
import { afterFacts, registerOf } from './registers';
import type { Standing } from './standing';

const MAX_CALLS = 5000;
/** A restriction can hold for years. Of its past, only the last calls are named. */
const LOOK_BACK_MILLIS = 36 * 3_600_000;

export interface Alert {
  /** It follows from the route and the notification, so a second try makes the same one. */
  readonly id: string;
  readonly kind: 'conflict' | 'impact';
  readonly data: Conflict | Impact;
}

/**
 * The conflicts of a route set, or the impacts of a notification, by what was logged before it.
 * The view must hold the notification, or every element and notification before the route.
 */
export function alertsOf(view: View, event: StoredEvent): Alert[] {
  const { id, position } = event;
  const facts = view.facts();
  if (event.type === typeOfKind('routeset')) {
    return findConflicts(facts, { id, position, route: JSON.parse(event.data) as RouteSet }).map((data) => ({
      id: eventId('conflict', id, data.notificationId),
      kind: 'conflict',
      data,
    }));
  }
  const notification = JSON.parse(event.data) as LoggedNotification;
  const reach = notification.change.latest ? reachOf(facts, notification, position) : undefined;
  if (!reach?.stations.size) return [];
  return liveRoutesAt(view, reach, timeOf(event), view.byId(id)).flatMap((live) => {
    const hit = newHit(facts, reach, live, position);
    if (!hit) return [];
    return {
      id: eventId('impact', id, live.id),
      kind: 'impact',
      data: { ...hit, causedBy: id, routeSetId: live.id },
    };
  });
}

/** What a notification hits, logged or not. It is worked out when asked, so it stays true as routes and timetables change. */
export async function impactOf(
  view: View,
  notification: Notification,
  now: number,
): Promise<NotificationImpact> {
  const position = afterFacts(view);
  const facts = new MemoryFacts(view.facts());
  const unplaced = unplacedOf(registerOf(view), notification);
  const reach = reachOf(facts, notification, position);
  if (!reach?.stations.size) return { routes: [], calls: [], unplaced };
  learn(facts, isTrackWork(notification) ? 'trackwork' : 'restriction', notification, position);
  const routes = routesHit(view, facts, reach, Math.max(now, reach.validity.from), justAfter(position));
  const calls = await callsOf(view, reach, now);
  return { routes, calls: calls.slice(0, MAX_CALLS), more: calls.length > MAX_CALLS || undefined, unplaced };
}

function routesHit(view: View, facts: FactStore, reach: Reach, at: number, position: string): Impact[] {
  return liveRoutesAt(view, reach, at).flatMap((live) => {
    const hit = routeHit(facts, reach, live, position);
    return hit?.notificationVersion === reach.notification.version ? [{ ...hit, routeSetId: live.id }] : [];
  });
}

/** The routes that are set before a notification comes into force, and are still live then. */
export function routesHitAtStart(view: View, standing: Standing): Impact[] {
  const { from } = standing.validity;
  return routesHit(view, view.facts(), standing, from, afterFacts(view))
    .filter(({ routeSetAt }) => Date.parse(routeSetAt) < from)
    .map((hit) => ({ ...hit, causedBy: standing.eventId }));
}

export function alertsAtStart(view: View, standing: Standing): Alert[] {
  return routesHitAtStart(view, standing).map((hit) => ({
    id: eventId('impact', standing.eventId, hit.routeSetId),
    kind: 'impact',
    data: { ...hit, atStart: true },
  }));
}

/** The hits that have had no alert, as the route and the notification both came before the register's last element. */
export function alertsWhenPlaced(
  view: View,
  standing: readonly Standing[],
  element: EventRow,
  now: number,
): Promise<[string, Alert[]][]> {
  const position = afterFacts(view);
  const inForce = standing.filter(({ seq, validity }) => seq < element.seq && validity.from <= now);
  // Read once, as thousands of notifications share each station's routes.
  const oldest = inForce.reduce((least, one) => Math.min(least, Date.parse(one.notification.modified)), now);
  const routes = routesSince(
    view,
    new Set(inForce.flatMap(({ stations }) => [...stations])),
    now,
    oldest,
    element,
  );
  return flatMapInTurns(inForce, (one): [string, Alert[]][] => {
    const { id, modified } = one.notification;
    const told = view.under(keys.notification(id, 'impact')).map((row) => dataOf<Impact>(row).routeSetId);
    const alerts = routes.at(one.stations, now, Date.parse(modified)).flatMap((live): Alert[] => {
      const hit = routeHit(view.facts(), one, live, position);
      if (!hit || told.includes(live.id) || view.byId(eventId('conflict', live.id, id))) return [];
      const data = { ...hit, causedBy: one.eventId, routeSetId: live.id, whenPlaced: true as const };
      return [{ id: eventId('impact', one.eventId, live.id), kind: 'impact', data }];
    });
    return [[one.eventId, alerts]];
  });
}

/** Of those logged `before` an event, if one is given. */
function liveRoutesAt(
  view: View,
  { stations, notification }: Reach,
  now: number,
  before?: EventRow,
): LiveRoute[] {
  const modified = Date.parse(notification.modified);
  return routesSince(view, stations, now, modified, before).at(stations, now, modified);
}

function routesSince(
  view: View,
  stations: ReadonlySet<string>,
  now: number,
  modified: number,
  before?: EventRow,
): LiveRoutes {
  const since = now - LIVE_MILLIS;
  const recent = (key: string): EventRow[] =>
    view.all(
      `SELECT e.* FROM ${MARKED} WHERE m.key = @key AND m.time > @since AND m.recorded <= @asOf AND m.seq < @seq
         AND +e.kind = 'routeset' AND (e.happened > @since OR e.happened > @modified - ${LIVE_MILLIS})`,
      { key, since, modified, seq: before?.seq ?? LATEST },
    );
  // A route is filed under the date that it gives, which may be any.
  const days = view
    .all<{ day: string }>(
      'SELECT DISTINCT substr(key, -10) AS day FROM station_hours WHERE hour BETWEEN @first AND @last',
      { first: hourOf(since), last: hourOf(Math.max(now, before?.recorded ?? now)) + 1 },
    )
    .map(({ day }) => day);
  const here = [...stations].flatMap((station) =>
    days.flatMap((day) => recent(keys.stationDay(station, day))),
  );
  // A train's routes at other stations show that it has moved on.
  const trains = new Set(here.flatMap((row) => dataOf<RouteSet>(row).trainNumber ?? []));
  const elsewhere = [...trains].flatMap((train) =>
    days.flatMap((day) => recent(keys.train(train, day, 'routeset'))),
  );
  const routes = new LiveRoutes();
  const inOrder = [...new Map([...here, ...elsewhere].map((row) => [row.seq, row])).values()].sort(
    (a, b) => a.seq - b.seq,
  );
  for (const row of inOrder) routes.add({ id: row.id, route: dataOf(row), receivedAt: row.time });
  return routes;
}

async function callsOf(view: View, whole: Reach, now: number): Promise<CallImpact[]> {
  const newest = view.one<{ date: string | null }>('SELECT max(date) AS date FROM paths')?.date;
  if (!newest) return [];
  const until = Math.min(whole.validity.until, helsinkiDayStart(addDays(newest, 3)));
  const from = Math.max(
    whole.validity.from,
    Math.min(now, until, helsinkiDayStart(addDays(newest, 1))) - LOOK_BACK_MILLIS,
  );
  if (from >= until) return [];
  const reach = { ...whole, validity: { from, until } };
  const hitting = mayHit([reach]);
  const runs = runsBetween(view, addDays(helsinkiDay(from), -1), helsinkiDay(until));
  const names = await flatMapInTurns(runs, (run) => (hitting(run).length > 0 ? [run] : []));
  let count = 0;
  const found = await flatMapInTurns(names, (name): CallImpact[] => {
    const run = count > MAX_CALLS ? undefined : viewerFor(names.length)(view, name);
    const calls = run ? callImpacts(reach, run) : [];
    count += calls.length;
    return calls;
  });
  return found.sort((a, b) => a.expectedTime.localeCompare(b.expectedTime));
}

export function callImpacts(reach: Reach, run: LoggedRun): CallImpact[] {
  const { trainNumber, departureDate, trainType, commuterLineID, carriesPassengers } = run;
  const train = { trainNumber, departureDate, trainType, commuterLineID, carriesPassengers };
  return callsHit(reach, run.deleted ? [] : run.calls).map(([call, overlap]) => {
    const { callId, arrival, departure } = call;
    const { scheduledTime, expectedTime, actualTime, shownTrack } = lastRowOf(call);
    const stops = [arrival, departure].some((row) => row?.commercialStop);
    return { ...train, callId, ...overlap, scheduledTime, expectedTime, actualTime, shownTrack, stops };
  });
}
