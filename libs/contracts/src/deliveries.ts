import type { EventRef } from './event';

/** Every event from `first` to `last`, in log order, that the destination's rules matched. */
export interface DeliveryRange {
  /** A destination's name, or `REJECTIONS`. */
  readonly destination: string;
  readonly first: EventRef;
  readonly last: EventRef;
  readonly count: number;
  /** Set when the range was not sent. */
  readonly skipped?: 'older-than-retention' | 'stream-was-lost' | 'expired';
  /** Each event's rule and time of sending, as `packSends` writes them. Absent in what 0.1.0 logged. */
  readonly sends?: readonly (number | null)[];
}

/** A durable consumer had acknowledged what the destination was sent, from `first` to `last`. Both are event IDs. */
export interface Acknowledgement {
  readonly destination: string;
  readonly subscriber: string;
  /** Absent for a subscriber that is seen for the first time, and has acknowledged nothing. */
  readonly first?: string;
  readonly last?: string;
  /** When routing saw that, in milliseconds since 1970. */
  readonly at: number;
}

/** Stands for `kulkutie.rejected.>` where a destination is named. No destination can have this name. */
export const REJECTIONS = '(rejections)';

/** Routing's record of what it did since its last record. */
export interface Deliveries {
  /** Routing has dealt with the log up to and including this event, for each destination that is not `behind`. */
  readonly through: EventRef;
  /** The rules in force at `through`. */
  readonly rulesVersion: number;
  /** Each destination's are in log order, within a record and from one to the next. */
  readonly ranges: readonly DeliveryRange[];
  /** The last event dealt with for each destination that has not come as far, or null for none. Absent if all are level. */
  readonly behind?: Readonly<Record<string, EventRef | null>>;
  /** Each destination's last JetStream sequence. */
  readonly sequences: Readonly<Record<string, number>>;
  /** Of every event after the previous record's `through`, up to this one's, in log order. Absent after an import. */
  readonly digest?: string;
  /** The events that the ranges' `sends` point at, as `packSends` writes them. */
  readonly events?: string;
  readonly acknowledged?: readonly Acknowledgement[];
}
