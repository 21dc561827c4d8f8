import type { Rejection } from '@kulkutie/contracts';
import type { Logged } from './events';

export type LoggedRejection = Logged<Rejection>;

export interface RejectionFilter {
  readonly sender?: string;
  readonly code?: string;
  /** As in a group: with `[]` for any index. */
  readonly field?: string;
  readonly from?: string;
  readonly to?: string;
}

/** Rejections of one sender for one cause. One with several faults is in several groups. */
export interface RejectionGroup {
  readonly sender: string;
  readonly code: string;
  /** With `[]` for any index. */
  readonly field: string;
  readonly count: number;
  /** The latest of them. */
  readonly lastId: string;
  readonly lastTime: string;
  readonly message: string;
}
