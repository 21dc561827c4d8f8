import { UserError } from '@kulkutie/errors';
import { type EventLog, openLogOf, type OpenOptions } from '@kulkutie/event-log';
import { ImportMark, type Settings } from '@kulkutie/settings';

/** The log for a command to read. A part of an import would pass for the whole, even as a backup. */
export async function openLog(settings: Settings, options?: OpenOptions): Promise<EventLog> {
  const { refusal } = new ImportMark(settings);
  if (refusal) throw new UserError(refusal);
  return openLogOf(settings, { ...options, mustExist: true });
}
