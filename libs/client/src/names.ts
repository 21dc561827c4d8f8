import { isName } from '@kulkutie/contracts';

export function checkName(what: string, name: string): string {
  if (isName(name)) return name;
  throw new RangeError(`${what} ${JSON.stringify(name)} must be 1 to 64 letters, digits, - or _`);
}
