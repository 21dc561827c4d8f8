import type { InputKind } from '@kulkutie/kinds';

export interface Clock {
  now(): number;
  /** Ends early, and without an error, at the signal. */
  pause(millis: number, signal: AbortSignal): Promise<void>;
}

/** One message of Digitraffic's. It is the platform that checks it, so any field may be anything. */
export type Item = Readonly<Record<string, unknown>>;

export interface PollPorts {
  readonly now: number;
  readonly get: (path: string) => Promise<unknown>;
  /** Resolves once the messages are safely queued. */
  readonly send: (kind: InputKind, messages: unknown) => Promise<void>;
}

export interface Polled<Place> {
  readonly place: Place;
  /** More is waiting, so the next poll comes at once. */
  readonly more?: boolean;
}

/** One of Digitraffic's feeds. A poll that fails is made again from the same place, and the platform drops repeats. */
export interface Source<Place = unknown> {
  readonly name: string;
  readonly everyMillis: number;
  /** Passengers wait for it: it goes first under the rate limit, and never stays without news for long. */
  readonly live?: boolean;
  /** The platform works without it, so its failure is only a note. */
  readonly optional?: boolean;
  /** `place` is undefined at the first start. */
  poll(ports: PollPorts, place: Place | undefined): Promise<Polled<Place>>;
}

export interface PlaceStore {
  get(): Promise<{ readonly url: string; readonly place: unknown } | undefined>;
  set(value: { readonly url: string; readonly place: unknown }): Promise<void>;
}
