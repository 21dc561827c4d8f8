import { type MappingRef, partsOfInput } from '@kulkutie/contracts';
import { MAX_EVENT_BYTES, packBytes, unpackBytes } from '@kulkutie/event-log';
import { decodeText } from '@kulkutie/formats';
import { type DecodedItem, decodePayload } from '@kulkutie/kinds';
import { crashed, type ReceivedItem, tooLarge } from './received-item';

/** Names come from the sender and are repeated in every item and verdict, so their length is bounded. */
const MAX_NAME_LENGTH = 128;
const MAX_MSG_ID_LENGTH = 512;

/** What a sender published, as its queue holds it. */
export interface Payload {
  readonly subject: string;
  readonly data: Uint8Array;
  readonly headers?: { get(name: string): string };
  readonly sequence: number;
  /** When JetStream stored it, in milliseconds since 1970. */
  readonly at: number;
}

/** Every payload gives at least one item. What cannot be read carries its cause, to be rejected. */
export function itemsOf(payload: Payload, decode: typeof decodePayload = decodePayload): ReceivedItem[] {
  return [...eachItemOf(payload, 0, decode)];
}

/** From the item at `from`. Each is packed only when it is asked for. */
export function* eachItemOf(
  payload: Payload,
  from: number,
  decode: typeof decodePayload = decodePayload,
): Generator<ReceivedItem, undefined> {
  let decoded: DecodedItem[];
  try {
    decoded = decode(partsOfInput(payload.subject).kind, payload.data);
  } catch (error) {
    decoded = [{ bytes: payload.data, format: 'unknown', faults: [crashed(error)] }];
  }
  const received = receivedFrom(payload);
  for (const [index, item] of decoded.entries())
    if (index >= from) yield received(item, index, decoded.length);
}

export function receivedFrom(
  payload: Payload,
  mapping?: MappingRef,
): (item: DecodedItem, index: number, count: number) => ReceivedItem {
  const { by, kind, sender: name } = partsOfInput(payload.subject);
  const sender = senderOf(name);
  const msgId = payload.headers?.get('Nats-Msg-Id').slice(0, MAX_MSG_ID_LENGTH) || undefined;
  return ({ bytes, format, shape, verbatim, faults }, index, count) => ({
    kind: kind.slice(0, MAX_NAME_LENGTH),
    sender,
    by,
    msgId,
    receipt: { at: payload.at, sequence: payload.sequence, index },
    count,
    format,
    mapping,
    bytes: packBytes(bytes),
    shape,
    verbatim,
    faults,
  });
}

/** The sender becomes part of the verdict's subject, where a wildcard or an empty token cannot stand. */
export function senderOf(subjectEnd: string): string {
  const name = subjectEnd.slice(0, MAX_NAME_LENGTH).toWellFormed();
  return name.replace(/[*>\s\p{Cc}]|\.$/gu, '_') || '_';
}

/** An item too large for the next hop goes on without its shape, to be rejected. */
export function toJsonThatFits(item: ReceivedItem): string {
  const json = JSON.stringify(
    item.verbatim && item.bytes.encoding === 'base64' ? { ...item, shape: undefined } : item,
  );
  const fits = json.length * 3 <= MAX_EVENT_BYTES || Buffer.byteLength(json) <= MAX_EVENT_BYTES;
  if (fits && (item.faults || !item.bytes.cutFrom)) return json;
  return JSON.stringify({ ...item, shape: undefined, faults: [tooLarge(MAX_EVENT_BYTES)] });
}

/** An item as it was before its hop. */
export function withShape(item: ReceivedItem): ReceivedItem {
  if (!item.verbatim || item.shape || item.faults) return item;
  return { ...item, shape: JSON.parse(decodeText(unpackBytes(item.bytes))) };
}
