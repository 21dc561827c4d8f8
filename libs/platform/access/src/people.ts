import { hash } from 'node:crypto';
import type { JWTPayload, RemoteJWKSet } from 'jose';
import { quote } from '@kulkutie/basics';
import { senderNameOf } from '@kulkutie/kinds';
import type { Settings } from '@kulkutie/settings';
import { discover, fetchOver, reasonOf, scopeOf, type SignOn } from './provider';
import type { Caller, Refused } from './tokens';

/**
 * A user name can change hands, and at some providers its owner can edit it. Only `sub` is for good, so the name
 * ends in its digest. It is short enough to be a sender's name, also that of a repair.
 */
export function nameOfPerson({ sub = '', preferred_username: user, email }: JWTPayload): string {
  const given = [user, email].find((name): name is string => typeof name === 'string' && name !== '') ?? sub;
  const words = senderNameOf(given.replace(/@.*/s, '')).match(/[a-z\d]+/gi) ?? ['person'];
  const label = words.join('-').slice(0, 34).replace(/-$/, '');
  return `${label}-sso-${hash('sha256', sub).slice(0, 8)}`;
}

/** Tells who a token of the provider's is for. */
export class People {
  private known?: { readonly issuer: string; readonly scope: string; readonly keys: RemoteJWKSet };
  private learning?: Promise<string | undefined>;

  constructor(
    readonly signOn: SignOn,
    private readonly settings: Settings,
  ) {}

  /** What a sign-in asks for. Undefined until the provider has answered. */
  get scope(): string | undefined {
    return this.known?.scope;
  }

  /** Reads the provider's keys, or gives the problem. The last keys stay, so an outage signs nobody out early. */
  learn(): Promise<string | undefined> {
    return (this.learning ??= this.readKeys()
      .then(
        () => undefined,
        (error: unknown) =>
          `the sign-in provider ${this.signOn.issuer} cannot be used (${reasonOf(error)}), so nobody can sign in; keys and tokens work`,
      )
      .finally(() => (this.learning = undefined)));
  }

  async identify(token: string): Promise<Caller | Refused> {
    const problem = this.known ? undefined : await this.learn();
    if (!this.known) return { refusal: `${problem}`, mayPass: true };
    const { jwtVerify, errors } = await import('jose');
    const { issuer, keys } = this.known;
    const { client: audience } = this.signOn;
    try {
      const requiredClaims = ['sub', 'exp'];
      // The tolerance is for a provider whose clock is ahead. `unlessExpired` allows none.
      const { payload } = await jwtVerify(token, keys, {
        issuer,
        audience,
        requiredClaims,
        clockTolerance: 60,
      });
      return this.personOf(payload);
    } catch (error) {
      if (error instanceof errors.JWTExpired) return this.personOf(error.payload);
      const claim = error instanceof errors.JWTClaimValidationFailed ? error.claim : '';
      const expected = { iss: issuer, aud: audience }[claim];
      return {
        refusal: expected
          ? `the token's ${claim} must be ${quote(expected)}`
          : `the token is not one that ${issuer} has signed (${reasonOf(error)})`,
      };
    }
  }

  private personOf(claims: JWTPayload): Caller {
    const groups = [claims.groups].flat();
    const roles = this.settings.oidcRoles?.filter(({ group }) => groups.includes(group)) ?? [];
    return {
      by: 'person',
      name: nameOfPerson(claims),
      roles: [...new Set(roles.map(({ role }) => role))],
      expires: new Date(Number(claims.exp) * 1000).toISOString(),
    };
  }

  private async readKeys(): Promise<void> {
    const [jose, provider] = await Promise.all([import('jose'), discover(this.signOn, this.settings)]);
    const { issuer, jwks_uri: url = '' } = provider.serverMetadata();
    const keys = jose.createRemoteJWKSet(new URL(url), {
      [jose.customFetch]: fetchOver(this.settings),
      cacheMaxAge: Infinity,
      cooldownDuration: 1000,
    });
    await keys.reload();
    this.known = { issuer, scope: scopeOf(provider), keys };
  }
}
