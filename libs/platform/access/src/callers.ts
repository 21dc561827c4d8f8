import { quote } from '@kulkutie/basics';
import type { Settings } from '@kulkutie/settings';
import type { Role } from './access';
import { type AccessFile, openAccess } from './access-file';
import { People } from './people';
import { signOnOf } from './provider';
import { type Caller, type Refused, tokenOf } from './tokens';

/** The one rule for who acts: the name and the roles are those of the token, the platform's own or the provider's. */
export class Callers {
  /** Undefined when access control is off. */
  readonly file: AccessFile | undefined;
  /** Undefined when single sign-on is off. */
  readonly people: People | undefined;

  constructor(settings: Settings, onProblem: (problem: string) => void) {
    const signOn = signOnOf(settings);
    this.file = openAccess(settings, onProblem);
    this.people = signOn && new People(signOn, settings);
  }

  async identify(token: string): Promise<Caller | Refused> {
    // The platform's own tokens have no dot, and never wait for the provider.
    const found = this.people && token.includes('.') ? await this.people.identify(token) : this.own(token);
    return 'refusal' in found ? found : unlessExpired(found);
  }

  private own(token: string): Caller | Refused {
    const entry = this.file && tokenOf(this.file.current, token);
    if (!entry) return { refusal: 'the token is not known, or has been removed' };
    return { by: 'token', name: entry.name, roles: entry.roles, expires: entry.expires };
  }
}

function unlessExpired(caller: Caller): Caller | Refused {
  const { by, name, expires } = caller;
  if (expires === undefined || Date.parse(expires) > Date.now()) return caller;
  return {
    refusal:
      by === 'person'
        ? `the sign-in of ${name} expired at ${expires}; sign in again`
        : `the token ${quote(name)} expired at ${expires}; \`kulkutie access renew token ${name}\` makes a new one`,
  };
}

export function lackOfRole({ by, name }: Caller, needs: readonly Role[]): string {
  const roles = needs.join(' or ');
  return by === 'person'
    ? `${name} is in no group that --oidc-roles gives the ${roles} role`
    : `the token ${quote(name)} does not have the ${roles} role`;
}
