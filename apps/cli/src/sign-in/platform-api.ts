import type { NatsConnection } from '@nats-io/transport-node';
import { currentAuthor, reasonOf, requireTls, signOnOf } from '@kulkutie/access';
import type { Problem, Session } from '@kulkutie/api-types';
import { messageOf, UserError } from '@kulkutie/errors';
import { connectNats } from '@kulkutie/nats';
import { runningPlatformIn, type Settings } from '@kulkutie/settings';
import { personalToken } from './saved-login';

/** It is no flag, as any user of the machine can read those. */
export const givenToken = (): string | undefined => process.env.KULKUTIE_TOKEN?.trim() || undefined;

/** Whether an operator's command goes through api, which names the caller. NATS knows only the shared key. */
export const actsOverHttp = ({ apiUrl, oidcIssuer }: Settings): boolean =>
  Boolean(apiUrl ?? oidcIssuer ?? givenToken());

async function call<Answer>(
  settings: Settings,
  path: string,
  token: string | undefined,
  init: RequestInit = {},
): Promise<Answer> {
  const url = settings.apiUrl ?? runningPlatformIn(settings.data)?.httpUrl;
  if (!url)
    throw new UserError(
      `no platform is running in ${settings.data}; start it with \`kulkutie up\`, or give --api-url`,
    );
  requireTls(settings, url);
  // fetch would quote a faulty header, and so the secret.
  if (token && !/^[!-~]+$/.test(token)) throw new UserError('KULKUTIE_TOKEN must hold the token alone');
  const headers = token ? { authorization: `Bearer ${token}` } : undefined;
  const response = await fetch(`${url}/api/v1${path}`, { ...init, headers, redirect: 'error' }).catch(
    (error: unknown) => {
      throw new UserError(`${url} does not answer: ${reasonOf(error)}`);
    },
  );
  const answer: unknown = await response.json().catch(() => undefined);
  // Status 422 is no problem, but verdicts, of which one is a rejection.
  if (answer && (response.ok || response.status === 422)) return answer as Answer;
  const { detail = `${url} answered with status ${response.status}` } = (answer ?? {}) as Partial<Problem>;
  throw new UserError(response.status === 401 && !givenToken() ? `${detail} (\`kulkutie login\`)` : detail);
}

export const sessionAt = (settings: Settings, token?: string): Promise<Session> =>
  call(settings, '/session', token);

async function ownToken(settings: Settings): Promise<string | undefined> {
  if (givenToken()) return givenToken();
  const signOn = settings.apiUrl ? (await sessionAt(settings)).signOn : signOnOf(settings);
  return signOn && personalToken(signOn, settings);
}

/** Asks api as the one who runs this command. */
export async function askApi<Answer>(
  settings: Settings,
  method: 'POST' | 'PUT' | 'DELETE',
  path: string,
  body?: RequestInit['body'],
): Promise<Answer> {
  return call(settings, path, await ownToken(settings), { method, body });
}

/** Makes an operator's change through api, which names the caller, or else over NATS under the machine's word. */
export async function control<Answer>(
  settings: Settings,
  request: [method: 'PUT' | 'DELETE', path: string, body?: string],
  overNats: (nats: NatsConnection, by: string) => Promise<Answer>,
): Promise<Answer> {
  if (actsOverHttp(settings)) return askApi(settings, ...request);
  const nats = await connectNats(settings, 'control');
  return overNats(nats, currentAuthor())
    .catch((error: unknown) => {
      throw new UserError(
        `the change cannot be stored (${messageOf(error)}). See \`kulkutie status\`; both need the platform's key`,
      );
    })
    .finally(() => nats.close());
}
