import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import type { TokenEndpointResponse, TokenEndpointResponseHelpers } from 'openid-client';
import { discover, reasonOf, type SignOn } from '@kulkutie/access';
import { UserError } from '@kulkutie/errors';
import { replaceFile, type Settings } from '@kulkutie/settings';

interface Login extends SignOn {
  readonly token: string;
  readonly refreshToken?: string;
  /** By this machine's clock, which may not be the provider's. */
  readonly renewAt: number;
}

const FILE = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'kulkutie', 'login.json');

export function savedLogin(): Login | undefined {
  try {
    return JSON.parse(readFileSync(FILE, 'utf8')) as Login;
  } catch {
    // The way out is the same for a file that is missing and one that is damaged.
    return undefined;
  }
}

export const forgetLogin = (): void => rmSync(FILE, { force: true });

/** Gives the ID token, which is what the platform takes. */
export function saveLogin(
  { issuer, client, refreshToken: earlier }: SignOn & Pick<Login, 'refreshToken'>,
  answer: TokenEndpointResponse & TokenEndpointResponseHelpers,
): string {
  const [{ id_token: token, refresh_token: refreshToken = earlier }, claims] = [answer, answer.claims()];
  if (!token || !claims) throw new Error('it gave no ID token');
  const renewAt = Date.now() + ((claims.exp - claims.iat) * 1000) / 2;
  const login: Login = { issuer, client, token, refreshToken, renewAt };
  mkdirSync(dirname(FILE), { recursive: true, mode: 0o700 });
  replaceFile(FILE, JSON.stringify(login));
  return token;
}

/** The signed-in person's token for this provider, renewed if that is due. */
export async function personalToken({ issuer, client }: SignOn, settings: Settings): Promise<string> {
  const login = savedLogin();
  if (login?.issuer !== issuer || login.client !== client)
    throw new UserError(
      "single sign-on is on, so the log must name you; run `kulkutie login`, or put an operator's token in KULKUTIE_TOKEN",
    );
  if (!login.refreshToken || Date.now() < login.renewAt) return login.token;
  try {
    const { refreshTokenGrant } = await import('openid-client');
    return saveLogin(login, await refreshTokenGrant(await discover(login, settings), login.refreshToken));
  } catch (error) {
    // The old token may be good for a while yet. If not, its refusal says so.
    console.error(`kulkutie: ${issuer} did not renew the sign-in: ${reasonOf(error)}`);
    return login.token;
  }
}
