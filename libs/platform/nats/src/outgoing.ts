import type { MsgHdrs } from '@nats-io/transport-node';
import { type EventMeta, toCloudEvent } from '@kulkutie/contracts';
import type { StoredEvent } from '@kulkutie/event-log';

/** The event's position in the log that it was read from. */
export const POSITION_HEADER = 'Kulkutie-Position';
/** `<revision>@<stream>`: where the event is, in any copy of the log. */
const EVENT_HEADER = 'Kulkutie-Event';

export interface Outgoing {
  readonly subject: string;
  readonly payload: Uint8Array;
  readonly headers: Readonly<Record<string, string[]>>;
}

/** An event as a NATS message, the same for every destination but for its subject. */
export function outgoing(stored: StoredEvent, data = stored.data): Omit<Outgoing, 'subject'> {
  const { id, type, position, revision, stream } = stored;
  // The log has the data as JSON text already.
  const envelope = toCloudEvent({ id, type, meta: JSON.parse(stored.meta) as EventMeta, data: undefined });
  return {
    payload: Buffer.from(`${JSON.stringify(envelope).slice(0, -1)},"data":${data}}`),
    headers: {
      'Content-Type': ['application/cloudevents+json'],
      [POSITION_HEADER]: [position],
      [EVENT_HEADER]: [`${revision}@${encodeURIComponent(stream)}`],
    },
  };
}

/** Undefined for a message that routing did not publish. */
export function eventRefIn(headers: MsgHdrs | undefined): { stream: string; revision: number } | undefined {
  const [, revision, stream] = /^(\d+)@(.+)$/.exec(headers?.get(EVENT_HEADER) ?? '') ?? [];
  return stream === undefined
    ? undefined
    : { stream: decodeURIComponent(stream), revision: Number(revision) };
}
