import { conflictStream } from '@kulkutie/conflicts';
import { eventId } from '@kulkutie/contracts';
import { type Append, type EventLog, seal, type StoredEvent, type StreamHead } from '@kulkutie/event-log';
import { type Conflict, type Kind, typeOfKind } from '@kulkutie/kinds';
import type { FactProjection } from './fact-projection';
import { impactId, type Impacts } from './impacts';

/** Decides the routes, and appends the alerts that the log lacks. */
export async function raiseAlerts(
  log: EventLog,
  facts: FactProjection,
  routes: readonly StoredEvent[],
): Promise<void> {
  const idOf = ({ causedBy, notificationId }: Conflict): string =>
    eventId('conflict', causedBy, notificationId);
  await appendMissing(log, 'conflict', await facts.conflictsOf(routes), idOf);
}

/** Decides the notifications, and appends the impacts that the log lacks. */
export async function raiseImpacts(
  log: EventLog,
  facts: FactProjection,
  impacts: Impacts,
  notifications: readonly StoredEvent[],
): Promise<void> {
  await appendMissing(log, 'impact', await facts.impactsOf(notifications, impacts), impactId);
}

/** A cause can be seen again after a crash, when some or all of its alerts are in the log already. */
async function appendMissing<Alert extends Conflict>(
  log: EventLog,
  kind: Kind,
  byCause: readonly Alert[][],
  idOf: (alert: Alert) => string,
): Promise<void> {
  const missing = async (causedBy: string, alerts: readonly Alert[]): Promise<Append[]> => {
    const stream = conflictStream(causedBy);
    const logged = await log.read(stream);
    const loggedIds = new Set(logged.map(({ id }) => id));
    const meta = { time: new Date().toISOString(), causedBy };
    let head: StreamHead = logged.at(-1);
    return alerts.flatMap((data) => {
      const id = idOf(data);
      if (loggedIds.has(id)) return [];
      const event = (head = seal(stream, head, { id, type: typeOfKind(kind), data, meta }));
      return [{ events: [event], lane: 'conflicts' }];
    });
  };
  const appends = await Promise.all(
    byCause.flatMap((alerts) => (alerts[0] ? [missing(alerts[0].causedBy, alerts)] : [])),
  );
  if (appends.some((some) => some.length > 0)) await log.append(appends.flat());
}
