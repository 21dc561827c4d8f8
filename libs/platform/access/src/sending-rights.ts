import type { Holder } from '@kulkutie/contracts';
import type { Access, Adapter, Removed, Token } from './access';
import { hasRole } from './tokens';

/** What one key or token may send. A list that is not set allows everything. */
export interface SendingRights {
  readonly isOperator: boolean;
  /** It is a shared key, with which anyone could type any name. */
  readonly needsSignIn?: boolean;
  readonly clientSystems?: readonly string[];
  readonly kinds?: readonly string[];
  readonly stations?: readonly string[];
}

type Entry = Pick<Removed, 'name' | 'roles' | 'clientSystems' | 'kinds' | 'stations'>;

export const EVERY_RIGHT: SendingRights = { isOperator: true };
const NO_RIGHTS: SendingRights = { isOperator: false, kinds: [] };

/** A sender starts with its own route sets, and an operator with everything. */
export function rightsOfEntry({ name, roles = [], stations, ...given }: Entry): SendingRights {
  const isOperator = roles.includes('operator');
  const { kinds = isOperator ? 'all' : ['routeset'], clientSystems = isOperator ? 'any' : [name] } = given;
  return {
    isOperator,
    kinds: kinds === 'all' ? undefined : kinds,
    clientSystems: clientSystems === 'any' ? undefined : clientSystems,
    stations,
  };
}

/** The rights of the secret that queued a message. Where that is unknown, the sender's name tells. */
export function sendingRights(access: Access | undefined, sender: string, by?: Holder): SendingRights {
  // api queues nothing for a person who is no operator.
  if (!access || by === 'platform' || by === 'person') return EVERY_RIGHT;
  const holders = [
    ...access.adapters.map((adapter) => ({ ...adapter, was: 'adapter' })),
    ...access.tokens.filter(maySend).map((token) => ({ ...token, was: 'token' })),
    ...(access.removed ?? []),
  ];
  const entry = holders.find(({ name, was }) => name === sender && was === (by ?? was));
  if (entry) return rightsOfEntry(entry);
  return by ? NO_RIGHTS : EVERY_RIGHT;
}

export const maySend = (token: Pick<Token, 'roles'>): boolean => hasRole(token, 'sender');

/** Those that have a key or a token to send with. */
export function sendersOf(access: Access | undefined): (Adapter | Token)[] {
  return access ? [...access.adapters, ...access.tokens.filter(maySend)] : [];
}

/** An adapter and a token of one name share a queue, so the lower rate holds. */
export function rateOf(access: Access | undefined, sender: string): number | undefined {
  const rates = sendersOf(access).flatMap(({ name, rate }) => (name === sender && rate) || []);
  return rates.length > 0 ? Math.min(...rates) : undefined;
}
