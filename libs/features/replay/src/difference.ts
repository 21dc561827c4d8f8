import type { Kind } from '@kulkutie/kinds';

/** An event that candidate rules send elsewhere than the recorded ones. */
export interface RoutingDifference {
  readonly about: 'routing';
  readonly id: string;
  readonly time: string;
  readonly kind: Kind;
  readonly stationCode?: string;
  readonly trainNumber?: string;
  readonly added: readonly string[];
  readonly removed: readonly string[];
}

/** A stretch of the log where routing recorded another number of events than the recorded rules match. */
export interface DeliveryDifference {
  readonly about: 'deliveries';
  readonly time: string;
  readonly destination: string;
  readonly firstId: string;
  readonly lastId: string;
  readonly recorded: number;
  readonly replayed: number;
}

/** A track change, a conflict or an impact that only one side has, or that they tell differently. */
export interface OutcomeDifference {
  readonly about: 'trackchange' | 'conflict' | 'impact';
  readonly id: string;
  readonly time: string;
  readonly recorded: unknown;
  readonly replayed: unknown;
  /** An earlier release judged this train run, by other rules. The record stands. */
  readonly newerRules?: true;
}

/** An event that the rules' code fails on. The live service has set it aside, unless the code has changed. */
export interface Failure {
  readonly about: 'failure';
  readonly id: string;
  readonly time: string;
  readonly error: string;
}

export type Difference = RoutingDifference | DeliveryDifference | OutcomeDifference | Failure;
