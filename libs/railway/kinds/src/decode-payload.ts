import {
  type Fault,
  fault,
  INPUT_KINDS,
  type InputKind,
  isInputKind,
  isRecord,
  quote,
} from '@kulkutie/basics';
import { type Item, MAX_ITEMS, readItems, TOO_MANY_ITEMS } from '@kulkutie/formats';
import { messagesIn } from './envelopes';
import { isDigitrafficForm, shapeOfDigitrafficRouteSet } from './route-set/digitraffic-form';
import { shapeOfRouteSet } from './route-set/route-set-shape';

/** One message of a payload: its shape, which is the same whatever the format, or why it has none. */
export interface DecodedItem {
  readonly bytes: Uint8Array;
  readonly format: string;
  readonly shape?: unknown;
  readonly faults?: Fault[];
}

/** Turns any bytes into at least one item. */
export function decodePayload(kind: string, payload: Uint8Array): DecodedItem[] {
  if (!isInputKind(kind)) {
    const complaint = `is of the kind ${quote(kind)}; the kinds are ${INPUT_KINDS.join(', ')}`;
    return [{ bytes: payload, format: 'unknown', faults: [fault('UNKNOWN_KIND', '', complaint)] }];
  }
  const read = readItems(kind, payload).flatMap((item) => outOfEnvelope(kind, item));
  const items = kind === 'trackwork' || kind === 'restriction' ? read.flatMap(versionsOf) : read;
  if (items.length > MAX_ITEMS) return [{ bytes: payload, format: 'json', faults: [TOO_MANY_ITEMS] }];

  return items.map(({ bytes, format, value, faults }) => {
    if (faults) return { bytes, format, faults };
    if (!isRecord(value)) {
      return { bytes, format, faults: [fault('MALFORMED', '', `is ${quote(value)}; it must be an object`)] };
    }
    if (kind !== 'routeset') return { bytes, format, shape: value };
    return format === 'json' && isDigitrafficForm(value)
      ? { bytes, format: 'digitraffic', shape: shapeOfDigitrafficRouteSet(value) }
      : { bytes, format, shape: shapeOfRouteSet(value) };
  });
}

/** An envelope with no message in it is checked as one, which names the fields that it lacks. */
function outOfEnvelope(kind: InputKind, item: Item): Item[] {
  const messages = item.format === 'json' && isRecord(item.value) ? messagesIn(kind, item.value) : [];
  return messages.length > 1 ? partsOf(item, messages) : [{ ...item, value: messages[0] ?? item.value }];
}

/** The HTTP API's `{ id, versions }` holds a notification's whole history. Each version is a message. */
function versionsOf(item: Item): Item[] {
  const versions = isRecord(item.value) && !('version' in item.value) ? item.value.versions : undefined;
  return Array.isArray(versions) && versions.length > 0 ? partsOf(item, versions) : [item];
}

function partsOf(item: Item, values: readonly unknown[]): Item[] {
  return values
    .slice(0, MAX_ITEMS + 1)
    .map((value: unknown) => ({ bytes: Buffer.from(JSON.stringify(value)), format: item.format, value }));
}
