import { checkName } from '@kulkutie/client';
import { messageOf, UserError } from '@kulkutie/errors';

/** A sender's or a destination's name as the user typed it. */
export function nameOf(what: string, name: string): string {
  try {
    return checkName(what, name);
  } catch (error) {
    throw new UserError(messageOf(error));
  }
}
