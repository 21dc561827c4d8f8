import { subjectToken } from '@kulkutie/contracts';

/** A dot or a wildcard in a name would change which subject it means. */
export function checkName(what: string, name: string): string {
  if (subjectToken(name) === name && name.length <= 64) return name;
  throw new RangeError(`${what} ${JSON.stringify(name)} must be 1 to 64 letters, digits, - or _`);
}
