import { isDeepStrictEqual } from 'node:util';
import { eventId, SETTINGS_RECORDED, SETTINGS_STREAM } from '@kulkutie/contracts';
import { type EventLog, seal, unseal } from '@kulkutie/event-log';
import { DEFAULT_PASSENGER_LISTS, type PassengerLists } from '@kulkutie/kinds';

/** Logs the lists if they have changed, so that the log tells why a train counted as a passenger train. */
export async function recordSettings(log: EventLog, data: PassengerLists, now: Date): Promise<void> {
  const [last] = await log.read(SETTINGS_STREAM, { backwards: true, limit: 1 });
  if (isDeepStrictEqual(data, last ? unseal(last).data : DEFAULT_PASSENGER_LISTS)) return;
  const time = now.toISOString();
  const id = eventId('settings', last?.id ?? '', time);
  const event = seal(SETTINGS_STREAM, last, { id, type: SETTINGS_RECORDED, data, meta: { time } });
  await log.append([{ events: [event] }]);
}
