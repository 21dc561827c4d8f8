import { callersIn, currentAuthor, hasRole, identifyByLog, lackOfRole } from '@kulkutie/access';
import { ACCESS_STREAM, type AccessChanged } from '@kulkutie/contracts';
import { UserError } from '@kulkutie/errors';
import { unseal } from '@kulkutie/event-log';
import type { Settings } from '@kulkutie/settings';
import { openLog } from './open-log';
import { givenToken } from './sign-in/platform-api';
import { personalToken } from './sign-in/saved-login';

export const isDailyChore = 'isDailyChore' in globalThis;

/**
 * The name that a command gives the log where it cannot go through api, as the platform may be stopped. The log tells
 * whether a sign-in is needed, and whose word counts, so no flag or variable chooses the name.
 */
export async function whoActs(settings: Settings): Promise<string> {
  if (isDailyChore) return 'daily chore';
  const log = await openLog(settings);
  const events = await log.read(ACCESS_STREAM).finally(() => log.close());
  const known = callersIn(events.map((event) => unseal<AccessChanged>(event).data));
  if (settings.oidcIssuer && !known.signOn)
    throw new UserError('the log does not know of single sign-on; start routing with the --oidc settings');
  const token = givenToken() ?? (known.signOn && (await personalToken(known.signOn, settings)));
  if (token === undefined) return currentAuthor();
  const caller = await identifyByLog(known, token, settings);
  if ('refusal' in caller) throw new UserError(caller.refusal);
  if (!hasRole(caller, 'operator')) throw new UserError(lackOfRole(caller, ['operator']));
  return caller.name;
}
