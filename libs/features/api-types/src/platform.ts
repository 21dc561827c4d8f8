import type { Fault } from '@kulkutie/basics';
import type { TrackChange } from '@kulkutie/kinds';
import type { Logged } from './events';
import type { LoggedConflict, NotificationImpact } from './notifications';
import type { LoggedRejection } from './rejections';

/** Every error, as `application/problem+json`. */
export interface Problem {
  readonly type: string;
  readonly title: string;
  readonly status: number;
  readonly detail: string;
}

/** Needs no token. With access control on and no valid token, `roles` is empty. */
export interface Session {
  readonly accessControl: boolean;
  readonly name?: string;
  readonly roles: readonly ('reader' | 'sender' | 'operator')[];
  /** This is the demo, and all its traffic is simulated. */
  readonly simulated: boolean;
  readonly version: string;
  /** The server's clock. */
  readonly now: string;
}

export type { LiveStatus } from '@kulkutie/contracts';

/** What the log says. */
export interface Overview {
  /** When the first and the last message came. Absent while none has. */
  readonly firstTime?: string;
  readonly lastTime?: string;
  /** Each CTC system and its last accepted route set. */
  readonly clientSystems: readonly {
    readonly name: string;
    readonly lastAt: string;
    readonly eventId: string;
  }[];
  readonly rulesVersion?: number;
  /** Of the rules in force, with `all`; the counts are routing's records. */
  readonly destinations: readonly {
    readonly name: string;
    readonly delivered: number;
    readonly skipped: number;
    readonly lastAt?: string;
  }[];
  /** The latest 10 of each, newest first. */
  readonly trackChanges: readonly Logged<TrackChange>[];
  readonly conflicts: readonly LoggedConflict[];
  readonly rejections: readonly LoggedRejection[];
}

export type SearchHit = {
  readonly label: string;
  /** On the last hit of a type, when there are more than are listed. */
  readonly more?: true;
} & (
  | { readonly type: 'train'; readonly trainNumber: string; readonly departureDate: string }
  | { readonly type: 'station'; readonly stationCode: string }
  | { readonly type: 'notification'; readonly id: string }
  | { readonly type: 'event'; readonly id: string }
);

/** What would happen to one message. */
export interface CheckResult {
  readonly status: 'accepted' | 'rejected' | 'duplicate';
  readonly warnings: readonly Fault[];
  readonly errors: readonly Fault[];
  /** The message's own bytes, decoded as `Original.text` is. */
  readonly text: string;
  /** The normalised message. */
  readonly data?: unknown;
  readonly destinations: readonly { readonly destination: string; readonly rule?: string }[];
  /** What a notification would hit. Given for the first 10 of a body. */
  readonly impact?: NotificationImpact;
}

export interface CheckAnswer {
  readonly rulesVersion?: number;
  readonly results: readonly CheckResult[];
}
