import type { Fault } from '@kulkutie/basics';
import { type EventMeta, REJECTED, type Rejection } from '@kulkutie/contracts';
import { seal, type SealedEvent } from '@kulkutie/event-log';
import { aboutOf, type InputKind, typeOfKind } from '@kulkutie/kinds';
import { crashed, type ReceivedItem } from '@kulkutie/decoder';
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
  kind: InputKind,
  { stream, head }: StreamIndex,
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
  const rejection = { kind, sender, msgId, index: receipt.index, errors, warnings };
  try {
    return { ...rejection, about: aboutOf(kind, shape) };
  } catch (error) {
    return { ...rejection, errors: [...errors, crashed(error)] };
  }
}

export function rejectedEvent(id: string, item: ReceivedItem, data: Rejection): SealedEvent {
  return seal(rejectionStream(id), undefined, { id, type: REJECTED, data, meta: metaOf(item, []) });
}
