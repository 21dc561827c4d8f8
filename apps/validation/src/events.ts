import type { Fault } from '@kulkutie/basics';
import { type EventMeta, REJECTED, type Rejection, typeOfKind } from '@kulkutie/contracts';
import { seal, type SealedEvent } from '@kulkutie/event-log';
import { aboutOf } from '@kulkutie/kinds';
import type { ReceivedItem } from '@kulkutie/nats';
import type { StreamIndex } from './stream-index';

function metaOf(
  { sender, receipt, msgId, format, bytes }: ReceivedItem,
  warnings: readonly Fault[],
): EventMeta {
  return {
    time: new Date(receipt.at).toISOString(),
    origin: { sender, receipt, msgId, format, warnings: warnings.length > 0 ? warnings : undefined, bytes },
  };
}

export function acceptedEvent(
  id: string,
  item: ReceivedItem,
  { kind, stream, head }: StreamIndex,
  { data, warnings }: { data: unknown; warnings: readonly Fault[] },
): SealedEvent {
  return seal(stream, head, { id, type: typeOfKind(kind), data, meta: metaOf(item, warnings) });
}

export function rejectionStream(id: string): string {
  return `rejected-${id}`;
}

export function rejectionOf(
  item: ReceivedItem,
  errors: readonly Fault[],
  warnings: readonly Fault[],
): Rejection {
  const { kind, sender, msgId, receipt, shape } = item;
  return { kind, sender, msgId, index: receipt.index, errors, warnings, about: aboutOf(kind, shape) };
}

export function rejectedEvent(id: string, item: ReceivedItem, data: Rejection): SealedEvent {
  return seal(rejectionStream(id), undefined, { id, type: REJECTED, data, meta: metaOf(item, []) });
}
