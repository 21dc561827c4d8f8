import type { Fault } from '@kulkutie/basics';
import {
  type EventMeta,
  REJECTED,
  type Rejection,
  TRIAL_MESSAGE,
  type TrialMessage,
} from '@kulkutie/contracts';
import { seal, type SealedEvent, unpackBytes } from '@kulkutie/event-log';
import { aboutOf, definitionOf, type InputKind, type Message, typeOfKind } from '@kulkutie/kinds';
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

/** A fault quotes what was sent, and even a field's name can be the sender's text. */
function withoutQuotes(faults: readonly Fault[]): Fault[] {
  return faults.map(({ code }) => ({ code, field: '', message: '' }));
}

export function acceptedEvent(
  id: string,
  item: ReceivedItem,
  kind: InputKind,
  { stream, head }: StreamIndex,
  { data, warnings }: { data: unknown; warnings: readonly Fault[] },
): SealedEvent {
  const plain = definitionOf(kind).withoutFreeText?.(data);
  return seal(
    stream,
    head,
    { id, type: typeOfKind(kind), data, meta: metaOf(item, warnings) },
    {
      original: unpackBytes(item.bytes),
      withoutText: plain && { data: plain, meta: metaOf(item, withoutQuotes(warnings)) },
    },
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
  const withoutText = { data: { ...data, warnings: withoutQuotes(warnings) }, meta };
  return seal(
    stream,
    undefined,
    { id, type: TRIAL_MESSAGE, data, meta },
    { original: unpackBytes(item.bytes), withoutText },
  );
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
  const plain = { ...data, errors: withoutQuotes(data.errors), warnings: withoutQuotes(data.warnings) };
  return seal(
    rejectionStream(id),
    undefined,
    { id, type: REJECTED, data, meta },
    { original: unpackBytes(item.bytes), withoutText: { data: plain, meta } },
  );
}
