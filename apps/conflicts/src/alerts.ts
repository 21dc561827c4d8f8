import { conflictStream, type LoggedRoute } from '@kulkutie/conflicts';
import { eventId, typeOfKind } from '@kulkutie/contracts';
import { type Append, type EventLog, seal, type StreamHead } from '@kulkutie/event-log';
import type { Conflict } from '@kulkutie/kinds';
import type { Knowledge } from './knowledge';

/** A route set as `all` delivered it. */
export interface DeliveredRoute extends LoggedRoute {
  readonly place: { readonly stream: string; readonly revision: number };
}

/** A route can be seen again after a crash, when some or all of its alerts are in the log already. */
async function missingAlerts(
  log: EventLog,
  routeId: string,
  conflicts: readonly Conflict[],
): Promise<Append[]> {
  const stream = conflictStream(routeId);
  const logged = await log.read(stream);
  const loggedIds = new Set(logged.map(({ id }) => id));
  const meta = { time: new Date().toISOString(), causedBy: routeId };
  let head: StreamHead = logged.at(-1);
  return conflicts.flatMap((data) => {
    const id = eventId('conflict', routeId, data.notificationId);
    if (loggedIds.has(id)) return [];
    const event = (head = seal(stream, head, { id, type: typeOfKind('conflict'), data, meta }));
    return [{ events: [event], lane: 'conflicts' }];
  });
}

/** Decides the routes, and appends the alerts that the log lacks. */
export async function raiseAlerts(
  log: EventLog,
  knowledge: Knowledge,
  routes: readonly DeliveredRoute[],
): Promise<void> {
  const found = await knowledge.conflictsOf(routes);
  const appendsOf = async (route: DeliveredRoute, conflicts: Conflict[]): Promise<Append[]> => {
    // After a restore, `all` can still hold messages from the earlier log, whose positions were others.
    const [event] = await log.read(route.place.stream, { from: route.place.revision, limit: 1 });
    if (event?.id !== route.id) return [];
    if (event.position === route.position) return missingAlerts(log, route.id, conflicts);
    const [decidedAgain = []] = await knowledge.conflictsOf([{ ...route, position: event.position }]);
    return missingAlerts(log, route.id, decidedAgain);
  };
  const alerting = new Map(
    routes.flatMap((route, index) => {
      const conflicts = found[index] ?? [];
      return conflicts.length > 0 ? [[route.id, { route, conflicts }] as const] : [];
    }),
  );
  const appends = await Promise.all(
    [...alerting.values()].map(({ route, conflicts }) => appendsOf(route, conflicts)),
  );
  if (appends.some((some) => some.length > 0)) await log.append(appends.flat());
}
