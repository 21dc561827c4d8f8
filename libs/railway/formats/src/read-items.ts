import { capFaults, type Fault } from '@kulkutie/basics';
import { bufferOf, encodingOf } from './encoding';
import { endOfBlanks, type Parsed } from './format';
import { type FormatName, formatOf } from './formats';
import { CUT_OFF, EMPTY, MAX_ITEMS, TOO_MANY_ITEMS } from './limits';
import { DTD_REFUSED } from './xml-tree';

/** One message of a payload: what it says, or why it cannot be read. */
export interface Item {
  /** Its own stretch of the payload. A payload's only message has all of it. */
  readonly bytes: Uint8Array;
  readonly format: string;
  readonly value?: unknown;
  readonly faults?: Fault[];
}

/** Splits a payload into its messages and parses each on its own. There is always at least one item. */
export function readItems(formats: readonly FormatName[], payload: Uint8Array): Item[] {
  const encoding = encodingOf(payload);
  const units = encoding.unitsOf(bufferOf(payload));
  const format = formatOf(formats, units, encoding);
  const item = (bytes: Uint8Array, parsed: Parsed): Item =>
    'fault' in parsed
      ? { bytes, format: format.name, faults: capFaults([parsed.fault]) }
      : { bytes, format: format.name, value: parsed.value };
  const parse = (start: number, end: number): Parsed =>
    format.parse(encoding.textOf(units.slice(start, end)));

  const frames: { start: number; end: number; fault?: Fault }[] = [];
  for (let start = 0; start < units.length;) {
    const { end, filler, fault } = format.frameAt(units, start);
    if (fault === DTD_REFUSED) return [item(payload, { fault })];
    if (!filler && frames.push({ start, end, fault }) > MAX_ITEMS) {
      return [item(payload, { fault: TOO_MANY_ITEMS })];
    }
    start = end;
  }

  // One XML message is parsed with its envelope, which must then be well-formed too.
  if (format.name === 'xml' && frames.length <= 1) {
    let end = units.length;
    while (units.charCodeAt(end - 1) <= 0x20) end--;
    return [item(payload, parse(endOfBlanks(units, 0), end))];
  }
  if (frames.length === 0) return [item(payload, { fault: EMPTY })];

  const { unitBytes } = encoding;
  const items = frames.map(({ start, end, fault }) =>
    item(
      frames.length === 1 ? payload : payload.subarray(start * unitBytes, end * unitBytes),
      fault ? { fault } : parse(start, end),
    ),
  );
  return format.unclosed ? [...items, item(new Uint8Array(), { fault: CUT_OFF })] : items;
}
