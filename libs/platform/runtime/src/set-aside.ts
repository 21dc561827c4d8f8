import { eventId, SET_ASIDE, type SetAside } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { seal } from '@kulkutie/event-log';
import type { ServiceContext } from './service-context';

/** Records that a service's own code failed on an accepted event, and raises the alarm, so that work can go on. */
export async function setAside(context: ServiceContext, causedBy: string, error: unknown): Promise<void> {
  const id = eventId('setaside', context.name, causedBy);
  const stream = `setaside-${id}`;
  const log = await context.log();
  if ((await log.read(stream, { limit: 1 })).length === 0) {
    const data: SetAside = { service: context.name, error: messageOf(error).slice(0, 1000) };
    const meta = { time: new Date().toISOString(), causedBy };
    await log.append([{ events: [seal(stream, undefined, { id, type: SET_ASIDE, data, meta })] }]);
  }
  context.tally.setAside++;
  context.logger.error({ id: causedBy, err: error }, 'set aside');
}
