import type { Fault } from '@kulkutie/basics';
import {
  type MappingChanged,
  type MappingRef,
  MAPPINGS_STREAM,
  REJECTED,
  type Rejection,
} from '@kulkutie/contracts';
import { type EventLog, unseal } from '@kulkutie/event-log';
import { decodeText, readForeignItems } from '@kulkutie/formats';
import { Mapper } from '@kulkutie/mapping';
import { history, isWithin, type ReplayOptions } from './history';

/** A message that came through a mapping. */
export interface MappedAgain {
  readonly id: string;
  readonly time: string;
  readonly sender: string;
  readonly mapping: MappingRef;
  /** Absent if it has been erased. */
  readonly original?: string;
  /** What that version of the mapping makes of each message in the original, before any check. */
  readonly mapped: readonly ({ readonly result: unknown } | { readonly failure: string })[];
  /** What was logged: the message, or why it was rejected. */
  readonly data?: unknown;
  readonly errors?: readonly Fault[];
}

export async function* mapAgain(log: EventLog, options: ReplayOptions): AsyncGenerator<MappedAgain> {
  const changes = await log.read(MAPPINGS_STREAM);
  const mappers = new Map(
    changes.map((one) => [one.id, new Mapper(unseal<MappingChanged>(one).data.text ?? '')]),
  );
  for await (const batch of history(log, options)) {
    for (const { stored } of batch) {
      if (!stored.meta.includes('"mapping"') || !isWithin(options.period, stored)) continue;
      const { id, type, data, meta } = unseal(stored);
      const { sender = '', mapping } = meta.origin ?? {};
      const mapper = mapping && mappers.get(mapping.id);
      if (!mapper) continue;
      const [{ original } = stored] = await log.read(stored.stream, {
        from: stored.revision,
        limit: 1,
        parts: 'original',
      });
      const mapped: MappedAgain['mapped'][number][] = [];
      for (const { value, faults } of original ? readForeignItems(original) : []) {
        const made = faults ? undefined : await mapper.map(value, Date.parse(meta.time));
        if (!made) continue;
        mapped.push(
          made.cause === undefined
            ? { result: JSON.parse(made.json) }
            : { failure: `the mapping ${made.cause}` },
        );
      }
      const logged = type === REJECTED ? { errors: (data as Rejection).errors } : { data };
      yield {
        id,
        time: meta.time,
        sender,
        mapping,
        original: original && decodeText(original),
        mapped,
        ...logged,
      };
    }
  }
}
