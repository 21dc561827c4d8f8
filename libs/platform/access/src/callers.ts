import { quote } from '@kulkutie/basics';
import type { Settings } from '@kulkutie/settings';
import type { Role } from './access';
import { type AccessFile, openAccess } from './access-file';
import { type callersIn, fingerprintOf } from './access-history';
import { People } from './people';
import { signOnOf } from './provider';
import { type Caller, hashOfToken, holderOf, type Refused } from './tokens';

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

  identify(token: string): Promise<Caller | Refused> {
    return identify(token, this.people, (hash) => holderOf(this.file?.current.tokens ?? [], hash));
  }
}

/** For a command that writes the log itself, whose own settings could name any provider or access file. */
export function identifyByLog(
  { signOn, tokens }: ReturnType<typeof callersIn>,
  token: string,
  settings: Settings,
): Promise<Caller | Refused> {
  const people = signOn && new People(signOn, { ...settings, oidcRoles: signOn.roles });
  return identify(token, people, (hash) => holderOf(tokens, fingerprintOf(hash)));
}

async function identify(
  token: string,
  people: People | undefined,
  own: (hash: string) => Caller | undefined,
): Promise<Caller | Refused> {
  // The platform's own tokens have no dot, and never wait for the provider.
  const found = people && token.includes('.') ? await people.identify(token) : own(hashOfToken(token));
  if (!found) return { refusal: 'the token is not known, or has been removed' };
  return 'refusal' in found ? found : unlessExpired(found);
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
