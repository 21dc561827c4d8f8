import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CallImpact, NotificationImpact, RouteImpact } from '@kulkutie/api-types';
import { addDays, helsinkiDay, helsinkiDayStart } from '@kulkutie/basics';
import {
  callsHit,
  learn,
  LIVE_MILLIS,
  LiveRoutes,
  MemoryFacts,
  type Reach,
  reachOf,
  routeHit,
} from '@kulkutie/conflicts';
import {
  elementIdsOfRange,
  isTrackWork,
  locationsOf,
  type Notification,
  placeIdOf,
  type RouteSet,
  stationsOfElement,
} from '@kulkutie/kinds';
import { keys } from '../keys';
import { dataOf, type EventRow, MARKED, type View } from '../view';
import { elements, elementsAt } from './registers';
import type { RunName } from './run-events';
import { viewerFor } from './run-views';

const MAX_CALLS = 5000;
/** A restriction can hold for years. Of its past, only the last calls are named. */
const LOOK_BACK_MILLIS = 36 * 3_600_000;
const RUNS_IN_A_TURN = 25;
const [REGISTER, NOTIFICATION, AFTER] = ['1', '2', '3'];

/** What a notification hits. It is worked out when asked, so it stays true as routes and timetables change. */
export async function impactOf(
  view: View,
  notification: Notification,
  now: number,
): Promise<NotificationImpact> {
  const ids = locationsOf(notification).flatMap((one) => [
    placeIdOf(one),
    ...one.identifierRanges.flatMap(elementIdsOfRange),
  ]);
  const placed = elements(view, ids);
  const unplaced = [...new Set(ids)].filter((id) => !placed.has(id));
  const facts = new MemoryFacts();
  for (const element of elementsAt(view, [...placed.values()].flatMap(stationsOfElement)))
    learn(facts, 'elements', element, REGISTER);
  const reach = reachOf(facts, notification, AFTER);
  if (!reach?.stations.size) return { routes: [], calls: [], unplaced };
  learn(facts, isTrackWork(notification) ? 'trackwork' : 'restriction', notification, NOTIFICATION);
  const routes = liveRoutesAt(view, reach, now).flatMap((live): RouteImpact[] => {
    const hit = routeHit(facts, reach, live, AFTER);
    return hit ? [{ ...hit, routeSetId: live.id }] : [];
  });
  const calls = await callsOf(view, reach, now);
  return { routes, calls: calls.slice(0, MAX_CALLS), more: calls.length > MAX_CALLS || undefined, unplaced };
}

function liveRoutesAt(
  view: View,
  { stations, notification }: Reach,
  now: number,
): ReturnType<LiveRoutes['at']> {
  const modified = Date.parse(notification.modified);
  const values = { since: now - LIVE_MILLIS, modified };
  const recent = (key: string): EventRow[] =>
    view.all(
      `SELECT e.* FROM ${MARKED} WHERE m.key = @key AND m.time > @since AND m.recorded <= @asOf AND +e.kind = 'routeset'
         AND (e.happened > @since OR e.happened > @modified - ${LIVE_MILLIS})`,
      { ...values, key },
    );
  const days = [
    ...new Set([now, modified].flatMap((at) => [-1, 0, 1].map((shift) => addDays(helsinkiDay(at), shift)))),
  ];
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
  return routes.at(stations, now, modified);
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
  const names = view.all<RunName>(
    `SELECT DISTINCT date AS departureDate, train AS trainNumber FROM paths WHERE date BETWEEN @first AND @last
       AND EXISTS (SELECT 1 FROM json_each(@stations) WHERE instr(paths.stations, ' ' || value || ' '))`,
    {
      first: addDays(helsinkiDay(from), -1),
      last: helsinkiDay(until),
      stations: JSON.stringify([...reach.stations]),
    },
  );
  const found: CallImpact[] = [];
  for (const [index, name] of names.entries()) {
    // Input must not wait for a closure of a busy station.
    if (index % RUNS_IN_A_TURN === RUNS_IN_A_TURN - 1) await nextTurn();
    const run = viewerFor(names.length)(view, name);
    if (!run) continue;
    const { trainType, commuterLineID, carriesPassengers } = run;
    for (const [{ callId, arrival, departure }, overlap] of callsHit(reach, run.calls)) {
      const row = (departure ?? arrival) as NonNullable<typeof arrival>;
      const { scheduledTime, expectedTime, actualTime, shownTrack } = row;
      found.push({
        ...name,
        trainType,
        commuterLineID,
        carriesPassengers,
        callId,
        ...overlap,
        scheduledTime,
        expectedTime,
        actualTime,
        shownTrack,
      });
    }
    if (found.length > MAX_CALLS) break;
  }
  return found.sort((a, b) => a.expectedTime.localeCompare(b.expectedTime));
}
