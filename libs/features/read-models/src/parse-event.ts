import type { EventKind } from '@kulkutie/api-types';
import { eventKindOf } from '@kulkutie/audit';
import type { EventMeta, Rejection } from '@kulkutie/contracts';
import { isFirstRules, type StoredEvent } from '@kulkutie/event-log';
import { fileEvent, type Filing } from './filing';

export interface Parsed {
  readonly kind: EventKind;
  readonly time: number;
  readonly recorded: number;
  readonly data?: unknown;
  readonly causedBy?: string;
  readonly sender?: string;
  readonly msgId?: string;
  readonly filing: Filing;
}

export function parseEvent(event: StoredEvent): Parsed {
  const kind = eventKindOf(event.type);
  const data: unknown = JSON.parse(event.data);
  const { time: received, causedBy, origin } = JSON.parse(event.meta) as EventMeta;
  const time = Date.parse(received) || 0;
  const msgId = kind === 'rejection' ? (data as Rejection).msgId : origin?.msgId;
  // The first rules hold from the very start, also for history that is imported after them.
  const recorded = isFirstRules(event) ? time : event.recordedAt || time;
  const filing = fileEvent(kind, data, time);
  return { kind, time, recorded, data, causedBy, sender: origin?.sender, msgId, filing };
}
