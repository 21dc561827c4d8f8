import { type Fault, fault, isRecord, quote } from '@kulkutie/basics';
import { type Item, MAX_ITEMS, readItems, TOO_MANY_ITEMS } from '@kulkutie/formats';
import type { DecodingHints } from './definition';
import { inputDefinitionOf } from './definitions';
import { messagesIn } from './envelopes';
import { INPUT_KINDS, isInputKind } from './kind-names';

/** One message of a payload: its shape, which is the same whatever the format, or why it has none. */
export interface DecodedItem {
  readonly bytes: Uint8Array;
  readonly format: string;
  readonly shape?: unknown;
  /** `bytes` are the JSON of `shape`, and nothing else. */
  readonly verbatim?: boolean;
  readonly faults?: Fault[];
}

/** Turns any bytes into at least one item. */
export function decodePayload(kind: string, payload: Uint8Array): DecodedItem[] {
  if (!isInputKind(kind)) {
    const complaint = `is of the kind ${quote(kind)}; the kinds are ${INPUT_KINDS.join(', ')}`;
    return [{ bytes: payload, format: 'unknown', faults: [fault('UNKNOWN_KIND', '', complaint)] }];
  }
  const { formats, decoding: hints = {} } = inputDefinitionOf(kind);
  const items = readItems(formats, payload)
    .flatMap((item) => outOfEnvelope(hints, item))
    .flatMap((item) => unbundled(hints, item));
  if (items.length > MAX_ITEMS) return [{ bytes: payload, format: 'json', faults: [TOO_MANY_ITEMS] }];

  return items.map(({ bytes, format, value, verbatim, faults }) => {
    if (faults) return { bytes, format, faults };
    if (!isRecord(value)) {
      return { bytes, format, faults: [fault('MALFORMED', '', `is ${quote(value)}; it must be an object`)] };
    }
    const reshaped = hints.reshape?.(value, format);
    return reshaped ? { bytes, ...reshaped } : { bytes, format, shape: value, verbatim };
  });
}

/** An envelope with no message in it is checked as one, which names the fields that it lacks. */
function outOfEnvelope(hints: DecodingHints, item: Item): Item[] {
  const messages = item.format === 'json' && isRecord(item.value) ? messagesIn(hints, item.value) : [];
  if (messages.length > 1) return partsOf(item, messages);
  const [value = item.value] = messages;
  return [value === item.value ? item : { ...item, value, verbatim: false }];
}

function unbundled(hints: DecodingHints, item: Item): Item[] {
  const parts = isRecord(item.value) ? hints.parts?.(item.value) : undefined;
  return parts?.length ? partsOf(item, parts) : [item];
}

function partsOf(item: Item, values: readonly unknown[]): Item[] {
  return values
    .slice(0, MAX_ITEMS + 1)
    .map((value: unknown) => ({ bytes: Buffer.from(JSON.stringify(value)), format: item.format, value }));
}
