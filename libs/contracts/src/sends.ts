import type { Deliveries, DeliveryRange } from './deliveries';

/** One event, as it was dealt with for one destination. */
export interface Send {
  readonly id: string;
  /** The first rule that matched, by its number in the destination's list. 0 where none is needed. */
  readonly rule: number;
  /** When the stream stored it, in milliseconds since 1970. Absent if it was skipped, or that is not known. */
  readonly at?: number;
}

/** Within a record's ranges, the end of an ID is enough to tell an event from the others. */
const tailOf = (id: string): string => id.slice(-12);

/**
 * Every event is named once, in `events`, however many destinations it has. A range's `sends` has three numbers for
 * each: its place in `events`, its rule, and its time. Place and time count from those of the send before, or from 0.
 */
export function packSends(
  ranges: readonly { readonly range: DeliveryRange; readonly sends: readonly Send[] }[],
): Pick<Deliveries, 'events' | 'ranges'> {
  const places = new Map<string, number>();
  const packed = ranges.map(({ range, sends }) => {
    const numbers: (number | null)[] = [];
    let [lastPlace, lastAt] = [0, 0];
    for (const { id, rule, at } of sends) {
      const place = places.get(id) ?? places.size;
      places.set(id, place);
      numbers.push(place - lastPlace, rule, at === undefined ? null : at - lastAt);
      [lastPlace, lastAt] = [place, at ?? lastAt];
    }
    return { ...range, sends: numbers };
  });
  return { ranges: packed, events: [...places.keys()].map(tailOf).join(' ') };
}

/** Gives the way to ask what a record says of an event. Undefined is that the destination's rules did not match it. */
export function unpackSends({
  events = '',
  ranges,
}: Deliveries): (destination: string, id: string) => Omit<Send, 'id'> | undefined {
  const tails = events.split(' ');
  const found = new Map<string, Omit<Send, 'id'>>();
  for (const { destination, sends = [] } of ranges) {
    for (let index = 0, place = 0, at = 0; index < sends.length; index += 3) {
      const later = sends[index + 2] ?? undefined;
      place += sends[index] ?? 0;
      at += later ?? 0;
      found.set(`${destination} ${tails[place]}`, {
        rule: sends[index + 1] ?? 0,
        at: later === undefined ? undefined : at,
      });
    }
  }
  return (destination, id) => found.get(`${destination} ${tailOf(id)}`);
}
