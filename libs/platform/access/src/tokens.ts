import { createHash, randomBytes } from 'node:crypto';
import { proofsOf, type Role, type Token } from './access';

const DAY = 86_400_000;
const WARNING_DAYS = 14;

/** The holder of one of the platform's tokens, or a person who has signed in. */
export interface Caller extends Pick<Token, 'name' | 'roles' | 'expires'> {
  readonly by: 'token' | 'person';
}

export interface Refused {
  readonly refusal: string;
  /** The token may be good, but cannot be checked now. */
  readonly mayPass?: boolean;
}

/** A token is 256 random bits, so a quick hash is enough, and the time of comparing hashes tells nothing. */
export function hashOfToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export function newToken(): string {
  return `kt_${randomBytes(32).toString('base64url')}`;
}

export function holderOf(tokens: readonly Token[], proof: string): Caller | undefined {
  const found = tokens.find(({ sha256, previous }) => proofsOf(sha256, previous).includes(proof));
  return found && { by: 'token', name: found.name, roles: found.roles, expires: found.expires };
}

/** A token that can read free text lasts 90 days. A display or a sender that lapsed would leave passengers untold. */
export function expiryOf(roles: readonly Role[], days?: number | 'never'): string | undefined {
  const term = days ?? (hasRole({ roles }, 'reader') ? 90 : 'never');
  return term === 'never' ? undefined : new Date(Date.now() + term * DAY).toISOString();
}

export function expiryNotes(tokens: readonly Token[], now: number): string[] {
  return tokens.flatMap(({ name, expires = '' }) => {
    const left = Date.parse(expires) - now;
    const note = `the token ${name} ${left > 0 ? 'expires' : 'expired'} at ${expires}; renew or remove it with \`kulkutie access\``;
    return left < WARNING_DAYS * DAY ? [note] : [];
  });
}

/** An operator may do everything. A sender may not read, nor a reader send. A reader may see what a screen may. */
export function hasRole(holder: Pick<Token, 'roles'>, role: Role): boolean {
  return holder.roles.some(
    (held) => held === role || held === 'operator' || (held === 'reader' && role === 'screen'),
  );
}
