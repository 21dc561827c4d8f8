import { type Append, type EventLog, seal, type StreamHead } from '@kulkutie/event-log';
import { typeOfKind } from '@kulkutie/kinds';
import type { Alert } from '@kulkutie/read-models';

/** Takes each cause's event ID with its alerts. */
export async function logAlerts(
  log: EventLog,
  found: readonly (readonly [string, readonly Alert[]])[],
): Promise<void> {
  const appends = await Promise.all(
    found.flatMap(([causedBy, alerts]) => (alerts.length > 0 ? [missing(log, causedBy, alerts)] : [])),
  );
  if (appends.some((some) => some.length > 0)) await log.append(appends.flat());
}

/** A cause can be seen again after a crash, when some or all of its alerts are in the log already. */
async function missing(log: EventLog, causedBy: string, alerts: readonly Alert[]): Promise<Append[]> {
  const stream = `conflicts-${causedBy}`;
  const logged = await log.read(stream);
  const loggedIds = new Set(logged.map(({ id }) => id));
  const meta = { time: new Date().toISOString(), causedBy };
  let head: StreamHead = logged.at(-1);
  return alerts.flatMap(({ id, kind, data }) => {
    if (loggedIds.has(id)) return [];
    const event = (head = seal(stream, head, { id, type: typeOfKind(kind), data, meta }));
    return [{ events: [event], lane: 'conflicts' }];
  });
}
