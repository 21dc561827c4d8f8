import type { Fault } from '@kulkutie/basics';

export const TRIALS_STREAM = 'trials';

export interface Trial {
  readonly sender: string;
  readonly since: string;
  readonly until?: string;
}

export interface TrialRequest {
  readonly sender: string;
  readonly onTrial: boolean;
  /** Who asks, as `user@host`. */
  readonly by?: string;
}

export interface TrialChanged extends TrialRequest {
  /** Each sender's last one. */
  readonly trials: readonly Trial[];
}

/** A message that passed its check while its sender was on trial. No service acts on it. */
export interface TrialMessage {
  readonly kind: string;
  readonly sender: string;
  readonly warnings: readonly Fault[];
  /** A route set, normalised. Of other kinds only the original is kept. */
  readonly route?: unknown;
}
