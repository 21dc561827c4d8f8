import type { LogEvent } from './event';

/** A CloudEvents 1.0 message, as destinations get it. */
export interface CloudEvent<Data = unknown> {
  readonly specversion: '1.0';
  readonly id: string;
  /** `/kulkutie/senders/<sender>` for what was received, `/kulkutie` for what was derived. */
  readonly source: string;
  readonly type: string;
  readonly time: string;
  readonly datacontenttype: 'application/json';
  readonly data: Data;
}

export function toCloudEvent<Data>(event: LogEvent<Data>): CloudEvent<Data> {
  const sender = event.meta.origin?.sender;
  return {
    specversion: '1.0',
    id: event.id,
    source: sender === undefined ? '/kulkutie' : `/kulkutie/senders/${encodeURIComponent(sender)}`,
    type: event.type,
    time: event.meta.time,
    datacontenttype: 'application/json',
    data: event.data,
  };
}

/** On the first message after a destination's stream has gone back, as in a restore: when routing found that. */
export const RESET_HEADER = 'Kulkutie-Reset';
