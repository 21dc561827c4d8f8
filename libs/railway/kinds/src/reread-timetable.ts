import { checkItem } from './check-item';
import { decodePayload } from './decode-payload';

/**
 * A logged timetable's data, to compare a new one with. Version 0.1.0 logged the plan alone, so only the
 * received bytes can tell the same message again from one with new estimates.
 */
export function comparableTimetable(dataJson: string, received: () => Uint8Array | undefined): string {
  if (/"latest":(?:true|false)\}$/.test(dataJson.slice(-20))) return dataJson;
  const bytes = received();
  const [item] = bytes ? decodePayload('timetable', bytes) : [];
  const context = { sender: '', receivedAt: 0, stations: new Map(), elements: new Map() };
  const checked = item && checkItem('timetable', item, context);
  return checked?.ok ? JSON.stringify(checked.value.data) : dataJson;
}
