import { eventId, SET_ASIDE, type SetAside } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { type EventLog, seal } from '@kulkutie/event-log';
import type { Health } from './health';
import type { Logger } from './logger';

/** Records that a service's own code failed on an accepted event, and raises the alarm, so that work can go on. */
export async function setAside(
  service: { health: Health; logger: Logger; log(): Promise<EventLog> },
  causedBy: string,
  error: unknown,
): Promise<void> {
  const { health, logger } = service;
  const id = eventId('setaside', health.name, causedBy);
  const stream = `setaside-${id}`;
  const log = await service.log();
  if ((await log.read(stream, { limit: 1 })).length === 0) {
    const data: SetAside = { service: health.name, error: messageOf(error).slice(0, 1000) };
    const meta = { time: new Date().toISOString(), causedBy };
    await log.append([{ events: [seal(stream, undefined, { id, type: SET_ASIDE, data, meta })] }]);
  }
  health.tally.setAside++;
  logger.error({ id: causedBy, err: error }, 'set aside');
}
