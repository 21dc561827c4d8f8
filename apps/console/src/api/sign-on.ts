import type { Session } from '@kulkutie/api-types';
import type { User, UserManager } from 'oidc-client-ts';
import { platformNow } from '../time/clock';
import { SECOND } from '../time/helsinki';
import { remembered } from '../ui/remembered';
import { Store } from '../ui/store';

type SignOn = NonNullable<Session['signOn']>;

const RETURN_PATH = '/sign-in';
const RETRY_AFTER = 2 * SECOND;

/** Why the last try to sign in failed. */
export const signInFailure = new Store('');
/** The provider would let the same person in again unasked, and at a shared desk the log would name the wrong one. */
const hasLeft = remembered('localStorage', 'kulkutie.signed-out');

let manager: UserManager | undefined;
let starting: Promise<void> | undefined;
let user: User | null = null;
let renewing: Promise<unknown> | undefined;

const fail = (error: unknown): void => signInFailure.set(`Signing in failed: ${(error as Error).message}`);

/** Takes up this tab's sign-in, or the one that the provider has sent the browser back with. */
export const resumeSignIn = (signOn: SignOn): Promise<void> => (starting ??= start(signOn));

async function start({ issuer, client }: SignOn): Promise<void> {
  const { UserManager } = await import('oidc-client-ts');
  manager = new UserManager({
    authority: issuer,
    client_id: client,
    redirect_uri: location.origin + RETURN_PATH,
    // Its timer goes by the access token and the browser's clock.
    automaticSilentRenew: false,
    requestTimeoutInSeconds: 5,
  });
  if (location.pathname === RETURN_PATH) {
    const back = await manager.signinRedirectCallback().catch(fail);
    if (back) hasLeft.set('');
    history.replaceState(null, '', typeof back?.state === 'string' ? back.state : '/');
  }
  user = await manager.getUser();
}

export function signIn({ scope }: SignOn): void {
  signInFailure.set('');
  const prompt = hasLeft.value ? 'login' : undefined;
  const state = location.pathname + location.search;
  manager?.signinRedirect({ scope, prompt, state, nonce: crypto.randomUUID?.() }).catch(fail);
}

export async function signOut(): Promise<void> {
  if (!user) return;
  hasLeft.set('yes');
  user = null;
  const revoked = manager?.revokeTokens(['refresh_token']).catch(() => undefined);
  await manager?.removeUser();
  // The library stores the user again after it has revoked the token.
  void revoked?.then(() => manager?.removeUser());
}

/** The ID token, which is renewed from half its life on. One that has expired is sent too, and brings the prompt. */
export async function personalToken(): Promise<string | undefined> {
  if (!user?.refresh_token) return user?.id_token;
  const { iat, exp } = user.profile;
  if (platformNow() > ((iat + exp) / 2) * SECOND) renewing ??= renew();
  if (platformNow() > (exp - 1) * SECOND) await renewing;
  return user?.id_token;
}

async function renew(): Promise<void> {
  const renewed = await manager?.signinSilent().catch(() => undefined);
  if (!user) await manager?.removeUser();
  else if (renewed) user = renewed;
  setTimeout(() => (renewing = undefined), renewed ? 0 : RETRY_AFTER);
}
