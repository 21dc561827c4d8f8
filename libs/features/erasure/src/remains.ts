import { UserError } from '@kulkutie/errors';
import { digestOf } from '@kulkutie/evidence';
import {
  asRead,
  type ErasedEvents,
  isOldFormat,
  isRemains,
  type StoredEvent,
  unseal,
  withoutText,
} from '@kulkutie/event-log';

/** What an erasure leaves of a stored message. It keeps its hash, and its leaf in the evidence tree. */
export function remainsOf(event: StoredEvent): StoredEvent {
  if (isRemains(event) || !isOldFormat(event)) return { ...event, attachments: undefined };
  const [stored, read] = [unseal(event), unseal(asRead(event, 'text'))];
  const { data, meta } = withoutText(read) ?? read;
  const json = JSON.stringify(data);
  const erased = {
    data: json === event.data ? undefined : digestOf(stored.data),
    meta: digestOf(stored.meta),
  };
  return { ...event, data: json, meta: JSON.stringify({ ...meta, erased }) };
}

/** As `remainsOf`, for an event that an erasure names. An edit must not be hidden by it. */
export function remainsAsErased(erased: ErasedEvents, event: StoredEvent): StoredEvent {
  const remains = remainsOf(event);
  if (erased.explain(remains)) return remains;
  throw new UserError(`event ${event.id} is not the one that its erasure names; run \`kulkutie verify\``);
}
