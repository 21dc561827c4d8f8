import {
  CHECKPOINT,
  type Checkpoint,
  checkpointStream,
  eventId,
  type ServiceName,
} from '@kulkutie/contracts';
import { type EventLog, type Position, refOf, seal, type StoredEvent, unseal } from '@kulkutie/event-log';

async function lastOf(log: EventLog, service: ServiceName): Promise<StoredEvent | undefined> {
  return (await log.read(checkpointStream(service), { backwards: true, limit: 1 }))[0];
}

/** Undefined if the service has no checkpoint, or a salvage has taken its event away. */
export async function loadPosition(log: EventLog, service: ServiceName): Promise<Position | undefined> {
  const last = await lastOf(log, service);
  if (!last) return undefined;
  const { stream, revision, id } = unseal<Checkpoint>(last).data.through;
  const [event] = await log.read(stream, { from: revision, limit: 1 });
  return event && event.id === id ? event.position : undefined;
}

/** In the log, a checkpoint is copied, restored and lost together with the results that it vouches for. */
export async function savePosition(log: EventLog, service: ServiceName, through: StoredEvent): Promise<void> {
  const [stream, head] = [checkpointStream(service), await lastOf(log, service)];
  const data: Checkpoint = { service, through: refOf(through) };
  const time = new Date().toISOString();
  const id = eventId(stream, head?.hash ?? '', time, through.id);
  await log.append([{ events: [seal(stream, head, { id, type: CHECKPOINT, data, meta: { time } })] }]);
}
