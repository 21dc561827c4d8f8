import { MAX_EVENT_BYTES, packBytes } from '@kulkutie/event-log';
import { type DecodedItem, decodePayload } from '@kulkutie/kinds';
import { crashed, type StreamMessage, type ReceivedItem, tooLarge } from '@kulkutie/nats';

/** Names come from the sender and are repeated in every item and verdict, so their length is bounded. */
const MAX_NAME_LENGTH = 128;
const MAX_MSG_ID_LENGTH = 512;

/** Every payload gives at least one item. What cannot be read carries its cause, to be rejected. */
export function itemsOf(
  payload: Pick<StreamMessage, 'subject' | 'data' | 'headers' | 'at' | 'sequence'>,
  decode: typeof decodePayload = decodePayload,
): ReceivedItem[] {
  const [, , kind = '', ...senderTokens] = payload.subject.split('.');
  const sender = senderOf(senderTokens);
  const msgId = payload.headers?.get('Nats-Msg-Id').slice(0, MAX_MSG_ID_LENGTH) || undefined;
  let decoded: DecodedItem[];
  try {
    decoded = decode(kind, payload.data);
  } catch (error) {
    decoded = [{ bytes: payload.data, format: 'unknown', faults: [crashed(error)] }];
  }
  return decoded.map(({ bytes, format, shape, faults }, index) => ({
    kind: kind.slice(0, MAX_NAME_LENGTH),
    sender,
    msgId,
    receipt: { at: payload.at, sequence: payload.sequence, index },
    count: decoded.length,
    format,
    bytes: packBytes(bytes),
    shape,
    faults,
  }));
}

/** The sender becomes part of the verdict's subject, where a wildcard or an empty token cannot stand. */
function senderOf(tokens: string[]): string {
  const name = tokens.join('.').slice(0, MAX_NAME_LENGTH).toWellFormed();
  return name.replace(/[*>\s\p{Cc}]|\.$/gu, '_') || '_';
}

/** An item too large for the next hop goes on without its shape, to be rejected. */
export function toJsonThatFits(item: ReceivedItem): string {
  const json = JSON.stringify(item);
  const fits = json.length * 3 <= MAX_EVENT_BYTES || Buffer.byteLength(json) <= MAX_EVENT_BYTES;
  if (fits && (item.faults || !item.bytes.cutFrom)) return json;
  return JSON.stringify({ ...item, shape: undefined, faults: [tooLarge(MAX_EVENT_BYTES)] });
}
