import type { Fault } from '@kulkutie/basics';
import type { Kind } from '@kulkutie/kinds';
import type { CloudEvent } from '@kulkutie/contracts';

/** The kinds that destinations get, and those that are for the record only. */
export type EventKind =
  Kind | 'rejection' | 'rules' | 'access' | 'settings' | 'judgement' | 'setaside' | 'deliveries' | 'unknown';

/** An event's data, with the event's ID and times beside its own fields. Only a live event lacks `recordedAt`. */
export type Logged<Data> = Data & {
  readonly id: string;
  readonly time: string;
  readonly recordedAt?: string;
};

/** The bytes that were received. */
export interface Original {
  /** Decoded as well as can be, for people to read. */
  readonly text: string;
  /** The bytes themselves. */
  readonly base64: string;
  /** Set when only the start could be kept. */
  readonly cutFrom?: { readonly length: number; readonly sha256: string };
}

/** What became of one event for one destination whose rules match it. */
export interface Delivery {
  readonly destination: string;
  /** The first rule that matched. Absent for `all` and for a rejection, which need none. */
  readonly rule?: string;
  readonly rulesVersion?: number;
  /** `pending`: routing has not recorded it yet. `imported`: it came by import and was not announced. */
  readonly status: 'sent' | 'skipped' | 'pending' | 'imported';
  /** Why it was skipped. */
  readonly reason?: string;
  /** When routing recorded it, which is up to a few seconds after it was sent. */
  readonly recordedAt?: string;
  /** When the destination's stream stored it. Version 0.1.0 did not record this. */
  readonly sentAt?: string;
  /** The rules kept its free text from this destination. */
  readonly withheld?: 'freeText';
  /** The destination's subscribers that are on record, and when each was seen to have acknowledged the event, if it has. */
  readonly subscribers?: readonly { readonly name: string; readonly acknowledgedAt?: string }[];
}

/** One event of the log, explained. */
export interface AuditEntry {
  readonly id: string;
  readonly kind: EventKind;
  /** When it was received. A derived event has the time of its cause. */
  readonly time: string;
  /** When the log took it. `asOf` goes by this. */
  readonly recordedAt: string;
  /** One line in English. For a route that gave no track change, its judgement's line says why. */
  readonly summary: string;
  readonly stream: string;
  readonly revision: number;
  readonly causedBy?: string;
  readonly trainNumber?: string;
  /** For a route, that of the run that it was matched to. */
  readonly departureDate?: string;
  /** The next five are set for a message that was received. */
  readonly verdict?: 'accepted' | 'rejected';
  readonly sender?: string;
  readonly msgId?: string;
  readonly format?: string;
  /** In a timeline only with `originals=true`. */
  readonly original?: Original;
  readonly warnings: readonly Fault[];
  readonly errors: readonly Fault[];
  /** Why a route set that miku did not judge gave no track change. */
  readonly note?: string;
  readonly deliveries: readonly Delivery[];
  /** As in the log: a `RouteSet` for `routeset`, a `Rejection` for `rejection`, and so on. */
  readonly data: unknown;
}

export interface EventDetail extends AuditEntry {
  readonly cause?: AuditEntry;
  /** The judgements, track changes, conflicts and set-asides that it led to. */
  readonly effects: readonly AuditEntry[];
}

/** The `data` of a Server-Sent Event: a CloudEvent, of any type that destinations get or a rejection. */
export type LiveEvent = CloudEvent;
