import type { MsgHdrs } from '@nats-io/transport-node';
import { type LogEvent, toCloudEvent } from '@kulkutie/contracts';
import type { StoredEvent } from '@kulkutie/event-log';

/** The event's position in the log that it was read from. */
export const POSITION_HEADER = 'Kulkutie-Position';
/** `<revision>@<stream>`: where the event is, in any copy of the log. */
const EVENT_HEADER = 'Kulkutie-Event';

export interface Outgoing {
  readonly subject: string;
  readonly payload: Uint8Array;
  /** As on the wire: with the empty line that ends them. */
  readonly headers: Uint8Array;
}

/** An event as a NATS message, the same for every destination but for its subject. */
export function outgoing(
  stored: StoredEvent,
  event: LogEvent,
  data = stored.data,
): Omit<Outgoing, 'subject'> {
  // The log has the data as JSON text already.
  const envelope = JSON.stringify(toCloudEvent({ ...event, data: undefined }));
  return {
    payload: Buffer.from(`${envelope.slice(0, -1)},"data":${data}}`),
    headers: Buffer.from(
      'Content-Type: application/cloudevents+json\r\n' +
        `${POSITION_HEADER}: ${stored.position}\r\n` +
        `${EVENT_HEADER}: ${stored.revision}@${encodeURIComponent(stored.stream)}\r\n\r\n`,
      'latin1',
    ),
  };
}

/** Undefined for a message that routing did not publish. */
export function eventRefIn(headers: MsgHdrs | undefined): { stream: string; revision: number } | undefined {
  const [, revision, stream] = /^(\d+)@(.+)$/.exec(headers?.get(EVENT_HEADER) ?? '') ?? [];
  return stream === undefined
    ? undefined
    : { stream: decodeURIComponent(stream), revision: Number(revision) };
}
