import type { Acknowledgement, Conflict } from '@kulkutie/kinds';
import type { Logged } from './events';

/** A conflict, or an impact, which also has `routeSetId`. */
export type Hit = Logged<Conflict> & { readonly routeSetId?: string };

export interface Hits {
  /** Those of the last 7 days that nobody has acknowledged, newest first. */
  readonly open: readonly Hit[];
  /** Set when there are more than the 500 that are listed. */
  readonly more?: true;
  /** The latest 20 acknowledgements, newest first. */
  readonly acknowledged: readonly (Logged<Acknowledgement> & { readonly hit: Hit })[];
}

/** Those who send to the platform and read from it, as they are now. While NATS is down, only `problems` is whole. */
export interface Parties {
  readonly problems: readonly string[];
  /** The kinds of those problems. */
  readonly causes: readonly string[];
  readonly senders: readonly {
    readonly name: string;
    readonly waiting: number;
    readonly pausedSince?: string;
  }[];
  readonly clientSystems: readonly {
    readonly name: string;
    readonly lastAt: string;
    readonly skewSeconds?: number;
  }[];
  readonly subscribers: readonly {
    readonly name: string;
    readonly destination: string;
    readonly lag: number;
  }[];
}
