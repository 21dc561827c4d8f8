import { Callers, currentAuthor, hasRole, lackOfRole } from '@kulkutie/access';
import { UserError } from '@kulkutie/errors';
import type { Settings } from '@kulkutie/settings';
import { actsOverHttp, ownToken, sessionAt } from './sign-in/platform-api';

/** The name that a command gives the log where it does not go through api. No flag chooses it. */
export async function whoActs(settings: Settings): Promise<string> {
  if (process.env.KULKUTIE_CHORE) return 'daily chore';
  const token = actsOverHttp(settings) ? await ownToken(settings) : undefined;
  if (token === undefined) return currentAuthor();
  if (settings.apiUrl) {
    const { name, roles, refusal = `${name} is no operator` } = await sessionAt(settings, token);
    if (!roles.includes('operator')) throw new UserError(refusal);
    return name ?? currentAuthor();
  }
  // With no help of api, as the platform may be stopped.
  const caller = await new Callers(settings, console.error).identify(token);
  if ('refusal' in caller) throw new UserError(caller.refusal);
  if (!hasRole(caller, 'operator')) throw new UserError(lackOfRole(caller, ['operator']));
  return caller.name;
}
