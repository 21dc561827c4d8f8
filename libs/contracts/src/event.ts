import { hash } from 'node:crypto';
import type { Fault } from '@kulkutie/basics';
import type { MappingRef } from './mappings';

/** Names one item of one payload in its sender's queue. */
export interface Receipt {
  /** When JetStream stored the payload, in milliseconds since 1970. */
  readonly at: number;
  readonly sequence: number;
  readonly index: number;
}

/** Received bytes as JSON text. `packBytes` and `unpackBytes` in the event log convert. */
export interface PackedBytes {
  readonly encoding: 'utf8' | 'base64' | 'deflate-base64';
  readonly content: string;
  readonly cutFrom?: Origin['cutFrom'];
}

/** How a message arrived. */
export interface Origin {
  readonly sender: string;
  readonly receipt: Receipt;
  readonly msgId?: string;
  /** Such as `json`, `xml` or `digitraffic`. */
  readonly format: string;
  /** What turned the original into our message. */
  readonly mapping?: MappingRef;
  readonly warnings?: readonly Fault[];
  /** Set when only the start of the original could be kept: the whole's length and SHA-256. */
  readonly cutFrom?: { readonly length: number; readonly sha256: string };
}

/** `original` is the bytes received. `text` is the event's `meta` and `data` with their free text, a line each. */
export type AttachmentName = 'original' | 'text';

export interface EventMeta {
  /** UTC. When the message was received, or when the decision was made. */
  readonly time: string;
  /** The ID of the event that led to this one. */
  readonly causedBy?: string;
  readonly origin?: Origin;
  /** In a stored body: the SHA-256 of each attachment, in base64url. */
  readonly attachments?: { readonly [Name in AttachmentName]?: string };
  /** In what an erasure left of an event of format 1 or 2: its evidence leaf's digests of the parts that changed. */
  readonly erased?: { readonly data?: string; readonly meta: string };
}

export interface LogEvent<Data = unknown> {
  /** A UUID from `eventId`, so that the same work done twice gives the same event. */
  readonly id: string;
  readonly type: string;
  readonly data: Data;
  readonly meta: EventMeta;
}

/** Points at an event in a way that survives export and import, which a position does not. */
export interface EventRef {
  readonly stream: string;
  readonly revision: number;
  readonly id: string;
}

/** A version 8 UUID that depends on its parts alone. */
export function eventId(...parts: readonly (string | number)[]): string {
  const hex = hash('sha256', parts.join('\n'));
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}
