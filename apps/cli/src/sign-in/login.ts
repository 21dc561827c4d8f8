import { initiateDeviceAuthorization, pollDeviceAuthorizationGrant, tokenRevocation } from 'openid-client';
import { Callers, discover, reasonOf, scopeOf, signOnOf } from '@kulkutie/access';
import { printable } from '@kulkutie/basics';
import { UserError } from '@kulkutie/errors';
import type { Settings } from '@kulkutie/settings';
import { sessionAt } from './platform-api';
import { forgetLogin, savedLogin, saveLogin } from './saved-login';

/** By the device flow, which also works over SSH. */
export async function login(settings: Settings): Promise<void> {
  const signOn = settings.apiUrl ? (await sessionAt(settings)).signOn : signOnOf(settings);
  if (!signOn)
    throw new UserError(
      `${settings.apiUrl ?? `the platform in ${settings.data}`} has no single sign-on; name another with --api-url`,
    );
  let token: string;
  try {
    const provider = await discover(signOn, settings);
    const device = await initiateDeviceAuthorization(provider, { scope: scopeOf(provider) });
    const address = device.verification_uri_complete ?? device.verification_uri;
    console.error(printable(`Open ${address} in a browser, and confirm the code ${device.user_code}`));
    token = saveLogin(signOn, await pollDeviceAuthorizationGrant(provider, device));
  } catch (error) {
    throw new UserError(`signing in at ${signOn.issuer} failed: ${reasonOf(error)}`);
  }
  const you: { name?: string; roles?: readonly string[]; refusal?: string } = settings.apiUrl
    ? await sessionAt(settings, token)
    : await new Callers(settings, console.error).identify(token);
  if (!you.roles?.length) {
    forgetLogin();
    throw new UserError(you.refusal ?? `${you.name} is in no group that --oidc-roles gives a role`);
  }
  console.log(`Signed in as ${you.name}: ${you.roles.join(', ')}`);
}

export async function logout(settings: Settings): Promise<void> {
  const saved = savedLogin();
  forgetLogin();
  console.log(saved ? 'Signed out.' : 'Nobody was signed in.');
  try {
    if (saved?.refreshToken) await tokenRevocation(await discover(saved, settings), saved.refreshToken);
  } catch (error) {
    console.error(`kulkutie: ${saved?.issuer} did not revoke the sign-in: ${reasonOf(error)}`);
  }
}
