import { createHash, randomBytes } from 'node:crypto';
import { type Access, proofsOf, type Role, type Token } from './access';

/** A token is 256 random bits, so a quick hash is enough, and the time of comparing hashes tells nothing. */
export function hashOfToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export function newToken(): string {
  return `kt_${randomBytes(32).toString('base64url')}`;
}

/** Whose token an `Authorization: Bearer …` header carries. */
export function holderOf(access: Access, authorization: string | undefined): Token | undefined {
  const token = /^Bearer +(\S+) *$/i.exec(authorization ?? '')?.[1];
  const hash = token && hashOfToken(token);
  return access.tokens.find(({ sha256, previous }) => hash && proofsOf(sha256, previous).includes(hash));
}

/** An operator may do everything. A sender may not read, nor a reader send. A reader may see what a screen may. */
export function hasRole(holder: Pick<Token, 'roles'>, role: Role): boolean {
  return holder.roles.some(
    (held) => held === role || held === 'operator' || (held === 'reader' && role === 'screen'),
  );
}
