import { currentAuthor } from '@kulkutie/access';
import type { Settings } from '@kulkutie/settings';

/** The name that a command gives the log. No flag chooses it. */
export async function whoActs(_settings: Settings): Promise<string> {
  return currentAuthor();
}
