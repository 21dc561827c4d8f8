import { statSync } from 'node:fs';
import { readAccessFile, readNotes, rightsOf, unrecordedChanges } from '@kulkutie/access';
import { ACCESS_CHANGED, ACCESS_STREAM, type AccessChanged, eventId } from '@kulkutie/contracts';
import { messageOf } from '@kulkutie/errors';
import { type EventLog, seal, type SealedEvent, unseal } from '@kulkutie/event-log';
import { pause, type ServiceContext } from '@kulkutie/runtime';

const ROUND_MILLIS = 1000;

/** Records each change of the access file in the log, until the term ends. It never fails, and tries again. */
export async function followAccessChanges(context: ServiceContext, signal: AbortSignal): Promise<void> {
  const file = context.settings.access;
  let seen: number | undefined, recorded: number | undefined, told: string | undefined;
  while (file !== undefined && !signal.aborted) {
    try {
      // The note of who made a change follows the change, so the file must stand still for a round.
      const changed = statSync(file).mtimeMs;
      if (changed === seen && changed !== recorded) {
        await recordAccessChanges(await context.log(), file);
        [recorded, told] = [changed, undefined];
      }
      seen = changed;
    } catch (error) {
      const problem = `the changes of access are not yet recorded: ${messageOf(error)}`;
      if (problem !== told && !signal.aborted) context.logger.error((told = problem));
    }
    await pause(ROUND_MILLIS, signal);
  }
}

async function recordAccessChanges(log: EventLog, file: string): Promise<void> {
  const [now, notes] = [rightsOf(readAccessFile(file)), readNotes(file)];
  const logged = await log.read(ACCESS_STREAM);
  let head: SealedEvent | undefined = logged.at(-1);
  const known = logged.map((event) => unseal<AccessChanged>(event).data);
  for (const data of unrecordedChanges(known, notes, now)) {
    const time = data.changedAt ?? new Date().toISOString();
    const id = eventId('access', head?.hash ?? '', time);
    head = seal(ACCESS_STREAM, head, { id, type: ACCESS_CHANGED, data, meta: { time } });
    await log.append([{ events: [head] }]);
  }
}
