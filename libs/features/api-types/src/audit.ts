import type { AuditEntry } from './events';

export interface Timeline {
  /** Such as `Train 1 on 2020-07-15`. */
  readonly title: string;
  /** In log order. */
  readonly entries: readonly AuditEntry[];
  /** Set when there are more entries: pass it as `after`. */
  readonly next?: string;
}

export interface TimelineQuery {
  readonly originals?: boolean;
  readonly limit?: number;
  readonly after?: string;
}
