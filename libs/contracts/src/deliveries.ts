import type { EventRef } from './event';

/** Every event from `first` to `last`, in log order, that the destination's rules matched. */
export interface DeliveryRange {
  /** A destination's name, or `REJECTIONS`. */
  readonly destination: string;
  readonly first: EventRef;
  readonly last: EventRef;
  readonly count: number;
  /** Set when the range was not sent. */
  readonly skipped?: 'older-than-retention' | 'stream-was-lost';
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
}
