import { capFaults, type Fault } from '@kulkutie/basics';
import type { Parsed } from './frame';
import { eightBitOf, firstCharacterOf, type FormatName, formatOf, framesOf } from './frames';
import { opensInfraApiList } from './infra-api-list';
import { parseJson } from './json';
import { CUT_OFF, DTD_REFUSED, EMPTY, MAX_ITEMS, TOO_MANY_ITEMS } from './limits';
import { decodeText } from './text';
import { parseXmlDocument } from './xml-document';
import { parseRouteSetXml } from './xml-tree';

/** One message of a payload: what it says, or why it cannot be read. */
export interface Item {
  /** Its own stretch of the payload. A payload's only message has all of it. */
  readonly bytes: Uint8Array;
  readonly format: string;
  readonly value?: unknown;
  /** `bytes` are the JSON of `value`, and nothing else. */
  readonly verbatim?: boolean;
  readonly faults?: Fault[];
}

/** Splits a payload into its messages and parses each on its own. There is always at least one item. */
export function readItems(formats: readonly FormatName[], payload: Uint8Array): Item[] {
  const bytes = eightBitOf(payload);
  const first = firstCharacterOf(bytes);
  const format = formatOf(formats, first);
  const item = (own: Uint8Array, parsed: Parsed): Item =>
    'fault' in parsed
      ? { bytes: own, format, faults: capFaults([parsed.fault]) }
      : { bytes: own, format, ...parsed };
  const parse = (own: Buffer): Parsed => (format === 'xml' ? parseRouteSetXml : parseJson)(decodeText(own));

  const whole = first === '{' && !opensInfraApiList(bytes) ? parse(bytes) : undefined;
  if (whole && 'value' in whole) return [{ ...item(payload, whole), verbatim: format === 'json' }];

  const frames = [];
  let depth = 0;
  for (const frame of framesOf(format, bytes)) {
    depth = frame.depth ?? depth;
    if (frame.parsed === DTD_REFUSED) return [item(payload, DTD_REFUSED)];
    if (!frame.filler && frames.push(frame) > MAX_ITEMS) return [item(payload, { fault: TOO_MANY_ITEMS })];
  }
  // One XML message is parsed with its envelope, which must then be well-formed too.
  if (format === 'xml' && frames.length <= 1) return [item(payload, parse(markupOf(bytes)))];
  if (frames.length === 0) return [item(payload, { fault: EMPTY })];

  const alone = frames.length === 1;
  const items = frames.map((frame) => ({
    ...item(alone ? payload : frame.bytes, frame.parsed ?? parse(frame.bytes)),
    verbatim: format === 'json' && !alone && !frame.parsed,
  }));
  return depth > 0 ? [...items, item(new Uint8Array(), { fault: CUT_OFF })] : items;
}

/** The same for a sender's own format, whose XML can only be read as one document. */
export function readForeignItems(payload: Uint8Array): Item[] {
  const bytes = eightBitOf(payload);
  if (firstCharacterOf(bytes) !== '<') return readItems(['json'], payload);
  const parsed = parseXmlDocument(decodeText(markupOf(bytes)));
  return [
    {
      bytes: payload,
      format: 'xml',
      ...('fault' in parsed ? { faults: capFaults([parsed.fault]) } : parsed),
    },
  ];
}

function markupOf(bytes: Buffer): Buffer {
  return bytes.subarray(bytes.indexOf('<'), bytes.findLastIndex((byte) => byte > 0x20) + 1);
}
