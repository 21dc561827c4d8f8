import { type Fault, quote } from '@kulkutie/basics';
import { changeAt, type Mapping, partsOfInput } from '@kulkutie/contracts';
import { type Item, readForeignItems } from '@kulkutie/formats';
import { type DecodedItem, decodePayload, definitionOf, type Kind } from '@kulkutie/kinds';
import { Mapper } from '@kulkutie/mapping';
import { eachItemOf, type Payload, receivedFrom } from './decode';
import { crashed, type ReceivedItem } from './received-item';

/** A sandbox gets this many messages ahead, so that it works while the earlier ones are validated. */
const AHEAD = 40;
/** Each message of a list is logged with the bytes that the list was made from. */
const MAX_MADE = { messages: 1000, bytes: 16 * 1024 * 1024 };

/** By sender and kind, so that a slow mapping holds up no other. */
const mappers = new Map<string, Mapper>();

function mapperOf({ sender, kind, text = '' }: Mapping): Mapper {
  const key = `${kind} ${sender}`;
  const known = mappers.get(key);
  if (known?.text === text) return known;
  known?.rest();
  const mapper = new Mapper(text);
  mappers.set(key, mapper);
  return mapper;
}

/** The items of one sender's payloads, each through the mapping that holds for it, and from its item at `from`. */
export async function* itemsThrough(
  changes: readonly Mapping[],
  payloads: readonly (Payload & { readonly from?: number })[],
): AsyncGenerator<ReceivedItem, undefined> {
  const begun: Promise<Iterable<ReceivedItem>>[] = [];
  for (const payload of payloads) {
    const { from = 0 } = payload;
    const mapping = changeAt(changes, partsOfInput(payload.subject).kind, payload.at);
    if (mapping?.text === undefined) {
      for (const items of begun.splice(0)) yield* await items;
      yield* eachItemOf(payload, from);
      continue;
    }
    const received = receivedFrom(payload, { id: mapping.id, version: mapping.version });
    const messages = readForeignItems(payload.data);
    const isAlone = messages.length === 1;
    for (const [place, message] of messages.entries()) {
      if (place < from && !isAlone) continue;
      const items = mapMessage(mapping, message, payload.at, isAlone).then(function* (made) {
        for (const [index, one] of made.entries())
          if (place + index >= from)
            yield received(one, place + index, isAlone ? made.length : messages.length);
      });
      // It is awaited in its turn, unless the reader has stopped by then.
      items.catch(() => undefined);
      if (begun.push(items) > AHEAD) yield* await (begun.shift() ?? []);
    }
  }
  for (const items of begun) yield* await items;
}

/** A verdict tells how many messages its payload has, so only a message that is alone in one may become several. */
async function mapMessage(
  mapping: Mapping,
  message: Item,
  at: number,
  isAlone: boolean,
): Promise<DecodedItem[]> {
  const { bytes, format, faults } = message;
  const rejected = (fault: Fault): DecodedItem[] => [{ bytes, format, faults: [fault] }];
  const failed = (cause: string, isStopped = false): DecodedItem[] =>
    rejected({
      code: isStopped ? 'MAPPING_STOPPED' : 'MAPPING_FAILED',
      field: '',
      message: `the mapping ${cause}`,
    });
  if (faults) return [{ bytes, format, faults }];
  const mapped = await mapperOf(mapping).map(message.value, at);
  if (mapped.cause !== undefined) return failed(mapped.cause, mapped.isStopped);
  if (!/^\[?\{/.test(mapped.json)) {
    const gave = mapped.json === '[]' ? 'an empty list' : quote(JSON.parse(mapped.json));
    return failed(`gave ${gave}; it must give an object, or a list of objects`);
  }
  let made: DecodedItem[];
  try {
    made = decodePayload(mapping.kind, Buffer.from(mapped.json));
  } catch (error) {
    return rejected(crashed(error));
  }
  const many = `made ${made.length} messages of this one`;
  if (made.length > MAX_MADE.messages || made.length * bytes.length > MAX_MADE.bytes)
    return failed(`was stopped, as it ${many}; send fewer in each`, true);
  // Their original would hold each one's text, which could then not be erased alone.
  if (made.length > 1 && definitionOf(mapping.kind as Kind).withoutFreeText)
    return failed(`${many}; a kind that has free text must come one at a time`);
  if (made.length > 1 && !isAlone) return failed(`${many}; send it in a payload of its own`);
  return made.map((one) => ({
    ...one,
    bytes,
    format: one.format === 'json' ? format : one.format,
    verbatim: false,
  }));
}
