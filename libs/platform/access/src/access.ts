export const ROLES = ['screen', 'reader', 'sender', 'operator'] as const;
export type Role = (typeof ROLES)[number];

/** What a sender may send, as the file gives it. `rightsOfEntry` fills in what is left out. */
export interface SenderLimits {
  /** The only ClientSystem names that its route sets may carry, in any letter case. */
  readonly clientSystems?: readonly string[] | 'any';
  readonly kinds?: readonly string[] | 'all';
  /** The only stations that its messages may name. */
  readonly stations?: readonly string[];
  /** The most messages a second that are taken from it. The rest wait. */
  readonly rate?: number;
}

/** The public key or hash from before a renewal, which works as well until a time. */
export interface Previous {
  readonly proof: string;
  readonly until: string;
}

/** Publishes over NATS under the sender name `name`. */
export interface Adapter extends SenderLimits {
  readonly name: string;
  readonly publicKey: string;
  readonly previous?: Previous;
}

/** Reads one destination over NATS, through the durable consumer `name`. */
export interface Subscriber {
  readonly name: string;
  readonly publicKey: string;
  readonly previous?: Previous;
  readonly destination: string;
}

/** Uses HTTP. What it sends has the sender name `name`. */
export interface Token extends SenderLimits {
  readonly name: string;
  readonly sha256: string;
  readonly previous?: Previous;
  readonly roles: readonly Role[];
  readonly expires?: string;
}

/** An adapter or a token that has been shut out. What it had queued keeps the rights that it had. */
export interface Removed extends SenderLimits {
  readonly was: 'adapter' | 'token';
  readonly name: string;
  readonly roles?: readonly Role[];
}

/** Who may do what. It holds public keys and hashes, and no secret. */
export interface Access {
  readonly version: 2;
  /** The key of the services, and of the operators' commands. */
  readonly platformKey: string;
  readonly previousPlatformKey?: Previous;
  readonly adapters: readonly Adapter[];
  readonly subscribers: readonly Subscriber[];
  readonly tokens: readonly Token[];
  readonly removed?: readonly Removed[];
}

/** The proofs that let a holder in now. */
export function proofsOf(current: string, previous: Previous | undefined): string[] {
  return previous && Date.parse(previous.until) > Date.now() ? [current, previous.proof] : [current];
}
