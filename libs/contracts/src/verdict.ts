import type { Fault } from '@kulkutie/basics';

export interface Verdict {
  readonly status: 'accepted' | 'rejected' | 'duplicate';
  /** The event's ID. For a duplicate, the original's. */
  readonly id: string;
  readonly warnings: readonly Fault[];
  readonly errors: readonly Fault[];
}

/** A result on `kulkutie.verdict.<sender>`, whose body is `{ results }`. After a crash one may come twice. */
export interface ItemVerdict extends Verdict {
  /** The payload's `Nats-Msg-Id`, if it had one. */
  readonly msgId?: string;
  /** The payload's sequence in its sender's queue, as in its publish acknowledgement. */
  readonly sequence: number;
  /** Which of the payload's `count` messages this is, from 0. */
  readonly index: number;
  readonly count: number;
}

/** Routing's answer to a rules file. `duplicate` means that the same rules are already in force. */
export type RulesAnswer =
  | {
      readonly status: 'accepted' | 'duplicate';
      readonly id: string;
      readonly version: number;
      readonly destinations: readonly string[];
    }
  | { readonly status: 'rejected'; readonly errors: readonly (Fault & { readonly line: number })[] }
  | { readonly status: 'failed'; readonly reason: string };
