import type { CloudEvent } from './cloud-event';

/** A request on `kulkutie.state.<destination>`. An empty one asks for the first page. */
export interface StateRequest {
  /** The `next` of the page before. */
  readonly next?: string;
  /** The state as it was at this sequence, if the stream still has what follows it. */
  readonly sequence?: number;
  /** A durable consumer to move to just after the state. With `sequence`, the answer has no events. */
  readonly consumer?: string;
}

/** A destination's events in force, in log order. */
export interface State {
  /** They include the destination's stream up to this sequence, and nothing after it. */
  readonly sequence: number;
  readonly events: readonly CloudEvent[];
  /** Each event's subject. */
  readonly subjects: readonly string[];
  /** Set if more events follow than fit in this NATS message. */
  readonly next?: string;
}

export type StateAnswer = State | { readonly status: number; readonly detail: string };

/** In a consumer's metadata, until it is moved: it has yet to get the state before its start. */
export const STATE_DUE = 'kulkutie.state';

/** The stream up to `sequence` holds the destination's share of the log up to `position`. */
export interface StreamPlace {
  readonly sequence: number;
  readonly position: string;
}
