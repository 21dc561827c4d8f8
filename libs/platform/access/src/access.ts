export const ROLES = ['reader', 'sender', 'operator'] as const;
export type Role = (typeof ROLES)[number];

/** Publishes over NATS under the sender name `name`. */
export interface Adapter {
  readonly name: string;
  readonly publicKey: string;
  /** The only ClientSystem names that its route sets may carry. */
  readonly clientSystems?: readonly string[];
}

/** Reads one destination over NATS, through the durable consumer `name`. */
export interface Subscriber {
  readonly name: string;
  readonly publicKey: string;
  readonly destination: string;
}

/** Uses HTTP. What it sends has the sender name `name`. */
export interface Token {
  readonly name: string;
  readonly sha256: string;
  readonly roles: readonly Role[];
  readonly clientSystems?: readonly string[];
}

/** Who may do what. It holds public keys and hashes, and no secret. */
export interface Access {
  readonly version: 1;
  /** The key of the services, and of the operators' commands. */
  readonly platformKey: string;
  readonly adapters: readonly Adapter[];
  readonly subscribers: readonly Subscriber[];
  readonly tokens: readonly Token[];
}

/** The ClientSystem names that a sender is tied to. Undefined if it may use any. */
export function clientSystemsOf(access: Access | undefined, sender: string): string[] | undefined {
  const ties = [...(access?.adapters ?? []), ...(access?.tokens ?? [])].flatMap((entry) =>
    entry.name === sender ? (entry.clientSystems ?? []) : [],
  );
  return ties.length > 0 ? [...new Set(ties)] : undefined;
}

/** A name that is no adapter's and no token's can only have come with the platform's own key, which operators hold. */
export function isOperator(access: Access | undefined, sender: string): boolean {
  const lacksRole = ({ name, roles }: Token): boolean => name === sender && !roles.includes('operator');
  return !access?.adapters.some(({ name }) => name === sender) && !access?.tokens.some(lacksRole);
}
