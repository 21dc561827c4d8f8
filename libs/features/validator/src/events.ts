import type { Fault } from '@kulkutie/basics';
import {
  type EventMeta,
  type LogEvent,
  REJECTED,
  type Rejection,
  TRIAL_MESSAGE,
  type TrialMessage,
} from '@kulkutie/contracts';
import { seal, type SealedEvent, type StreamHead, unpackBytes, withoutText } from '@kulkutie/event-log';
import { aboutOf, type InputKind, type Message, typeOfKind } from '@kulkutie/kinds';
import { crashed, type ReceivedItem } from '@kulkutie/decoder';
import type { StreamIndex } from './stream-index';

function metaOf(
  { sender, receipt, msgId, format, mapping, bytes }: ReceivedItem,
  warnings: readonly Fault[],
): EventMeta {
  return {
    time: new Date(receipt.at).toISOString(),
    origin: {
      sender,
      receipt,
      msgId,
      format,
      mapping,
      warnings: warnings.length > 0 ? warnings : undefined,
      cutFrom: bytes.cutFrom,
    },
  };
}

function sealWithOriginal(
  stream: string,
  head: StreamHead,
  event: LogEvent,
  item: ReceivedItem,
): SealedEvent {
  return seal(stream, head, event, { original: unpackBytes(item.bytes), withoutText: withoutText(event) });
}

export function acceptedEvent(
  id: string,
  item: ReceivedItem,
  kind: InputKind,
  { stream, head }: StreamIndex,
  { data, warnings }: { data: unknown; warnings: readonly Fault[] },
): SealedEvent {
  return sealWithOriginal(
    stream,
    head,
    { id, type: typeOfKind(kind), data, meta: metaOf(item, warnings) },
    item,
  );
}

export function trialEvent(
  id: string,
  item: ReceivedItem,
  stream: string,
  { kind, data: message }: Message,
  warnings: readonly Fault[],
): SealedEvent {
  const meta = metaOf(item, []);
  const data: TrialMessage = {
    kind,
    sender: item.sender,
    warnings,
    route: kind === 'routeset' ? message : undefined,
  };
  return sealWithOriginal(stream, undefined, { id, type: TRIAL_MESSAGE, data, meta }, item);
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
  const meta = metaOf(item, []);
  return sealWithOriginal(rejectionStream(id), undefined, { id, type: REJECTED, data, meta }, item);
}
