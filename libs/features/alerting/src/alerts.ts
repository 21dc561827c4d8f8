import { conflictStream } from '@kulkutie/conflicts';
import { eventId } from '@kulkutie/contracts';
import { type Append, type EventLog, seal, type StoredEvent, type StreamHead } from '@kulkutie/event-log';
import { type Conflict, typeOfKind } from '@kulkutie/kinds';
import type { FactProjection } from './fact-projection';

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
  facts: FactProjection,
  routes: readonly StoredEvent[],
): Promise<void> {
  const found = await facts.conflictsOf(routes);
  const appends = await Promise.all(
    routes.flatMap(({ id }, index) => (found[index]?.length ? [missingAlerts(log, id, found[index])] : [])),
  );
  if (appends.some((some) => some.length > 0)) await log.append(appends.flat());
}
