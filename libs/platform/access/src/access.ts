export const ROLES = ['reader', 'sender', 'operator'] as const;
export type Role = (typeof ROLES)[number];

/** What a sender may send. One that is not set allows everything. */
export interface SenderLimits {
  /** The only ClientSystem names that its route sets may carry. */
  readonly clientSystems?: readonly string[];
  readonly kinds?: readonly string[];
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
}

/** Who may do what. It holds public keys and hashes, and no secret. */
export interface Access {
  readonly version: 1;
  /** The key of the services, and of the operators' commands. */
  readonly platformKey: string;
  readonly previousPlatformKey?: Previous;
  readonly adapters: readonly Adapter[];
  readonly subscribers: readonly Subscriber[];
  readonly tokens: readonly Token[];
}

/** An adapter and a token of one name are one sender, and a limit on either holds for both. */
export function limitsOf(access: Access | undefined, sender: string): SenderLimits {
  const entries = [...(access?.adapters ?? []), ...(access?.tokens ?? [])].filter(
    ({ name }) => name === sender,
  );
  const listed = (limit: 'clientSystems' | 'kinds' | 'stations'): string[] | undefined => {
    const values = entries.flatMap((entry) => entry[limit] ?? []);
    return values.length > 0 ? [...new Set(values)] : undefined;
  };
  const rates = entries.flatMap(({ rate }) => rate ?? []);
  const rate = rates.length > 0 ? Math.min(...rates) : undefined;
  return {
    clientSystems: listed('clientSystems'),
    kinds: listed('kinds'),
    stations: listed('stations'),
    rate,
  };
}

/** The names that have a key or a token to send with. */
export function sendersOf(access: Access | undefined): string[] {
  const tokens = access?.tokens.filter(({ roles }) =>
    roles.some((role) => role === 'sender' || role === 'operator'),
  );
  return [...(access?.adapters ?? []), ...(tokens ?? [])].map(({ name }) => name);
}

/** A note on the senders that could replace a timetable or a station, as nothing limits their kinds. */
export function looseSenders(access: Access): string[] {
  const tokens = access.tokens.filter(({ roles }) => roles.includes('sender') && !roles.includes('operator'));
  const names = new Set([...access.adapters, ...tokens].map(({ name }) => name));
  const loose = [...names].filter((name) => !limitsOf(access, name).kinds);
  if (loose.length === 0) return [];
  return [
    `these senders may send every kind: ${loose.join(', ')}; limit them with \`kulkutie access limit --kinds\``,
  ];
}

/** The proofs that let a holder in now. */
export function proofsOf(current: string, previous: Previous | undefined): string[] {
  return previous && Date.parse(previous.until) > Date.now() ? [current, previous.proof] : [current];
}

/** A name that is no adapter's and no token's can only have come with the platform's own key, which operators hold. */
export function isOperator(access: Access | undefined, sender: string): boolean {
  const lacksRole = ({ name, roles }: Token): boolean => name === sender && !roles.includes('operator');
  return !access?.adapters.some(({ name }) => name === sender) && !access?.tokens.some(lacksRole);
}
