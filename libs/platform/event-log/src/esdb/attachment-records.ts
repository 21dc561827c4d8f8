import type { EventData, RecordedEvent } from '@eventstore/db-client';
import { type AttachmentName, eventId } from '@kulkutie/contracts';
import { ATTACHMENT_NAMES } from '../attachments';
import type { Attachments, SealedEvent } from '../event-log.port';
import { ATTACHMENT_STREAMS } from '../limits';
import { packAttachment, unpackAttachment } from '../packing';

// The server cannot rewrite an event, but it can delete a stream. So attachments lie in one that is named from
// their event's ID, where those of a try that never became an event lie too, and go with them.

/** A record's metadata. Its body is a slice of the packed attachment. */
interface Slice {
  /** The event's hash. */
  readonly of: string;
  readonly name: AttachmentName;
  readonly index: number;
}

/** An original that does not shrink is larger than one append may be. */
const SLICE_BYTES = 512 * 1024;

export const attachmentStream = ({ id }: SealedEvent): string => ATTACHMENT_STREAMS + id;

export function* attachmentRecords({ hash, data, attachments }: SealedEvent): Iterable<EventData> {
  for (const name of ATTACHMENT_NAMES) {
    const packed = attachments?.[name] && packAttachment(attachments[name], data);
    for (let index = 0; packed && index * SLICE_BYTES < packed.length; index++) {
      yield {
        id: eventId(hash, name, index),
        type: 'kulkutie.attachment',
        contentType: 'application/octet-stream',
        data: new Uint8Array(packed.subarray(index * SLICE_BYTES, (index + 1) * SLICE_BYTES)),
        metadata: { of: hash, name, index } satisfies Slice,
      };
    }
  }
}

/** A slice that was sent twice may be there twice. */
export function attachmentsIn(
  records: readonly RecordedEvent[],
  { hash, data }: SealedEvent,
  names: readonly AttachmentName[],
): Attachments | undefined {
  let attachments: Attachments | undefined;
  for (const name of names) {
    const slices: Uint8Array[] = [];
    for (const record of records) {
      const slice = record.metadata as Slice | undefined;
      if (slice?.of === hash && slice.name === name) slices[slice.index] = record.data as Uint8Array;
    }
    if (slices.length > 0)
      attachments = { ...attachments, [name]: unpackAttachment(Buffer.concat(slices), data) };
  }
  return attachments;
}
