import { STATION_CODE } from '@kulkutie/basics';
import { UserError } from '@kulkutie/errors';
import { INPUT_KINDS, isInputKind, isPersonsName } from '@kulkutie/kinds';
import { type Access, proofsOf, ROLES } from './access';
import { isPublicKey } from './keys';
import { upgradeAccess } from './upgrade-access';

/** Throws if the value at `path` is not right. */
type Check = (value: unknown, path: string) => void;

function refuse(path: string, value: unknown, expected: string): never {
  throw new UserError(
    `${path || 'the file'} ${value === undefined ? 'is missing; it ' : ''}must be ${expected}`,
  );
}

function text(passes: (value: string) => boolean, expected: string): Check {
  return (value, path) => (typeof value === 'string' && passes(value)) || refuse(path, value, expected);
}

function optional(check: Check): Check {
  return (value, path) => value === undefined || check(value, path);
}

function listOf(check: Check, least = 0): Check {
  return (value, path) => {
    if (!Array.isArray(value) || value.length < least)
      refuse(path, value, least ? 'a list of one or more' : 'a list');
    value.forEach((item, index) => check(item, `${path}[${index}]`));
  };
}

/** An unknown field is refused, as a misspelt one would silently leave a limit off. */
function fields(checks: Record<string, Check>): Check {
  return (value, path) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) refuse(path, value, 'an object');
    const pathOf = (key: string): string => (path ? `${path}.${key}` : key);
    const unknown = Object.keys(value).find((key) => !Object.hasOwn(checks, key));
    if (unknown)
      throw new UserError(
        `${pathOf(unknown)} is not known; the fields are ${Object.keys(checks).join(', ')}`,
      );
    for (const [key, check] of Object.entries(checks))
      check((value as Record<string, unknown>)[key], pathOf(key));
  };
}

// Names become parts of subjects and of the NATS configuration, where other characters have meanings.
const name = text(
  (value) => /^[A-Za-z0-9][\w-]{0,63}$/.test(value) && !isPersonsName(value),
  'up to 64 of A-Z, a-z, 0-9, - and _, from a letter or digit, and not like the name of a person who signs in',
);
const destination = text(
  (value) => /^[a-z][a-z0-9_-]{0,31}$/.test(value),
  "a destination's name, in lower case",
);
const publicKey = text(isPublicKey, "a NATS user's public key, which starts with U");
const listOr = (word: string, check: Check): Check =>
  optional((value, path) => value === word || listOf(check, 1)(value, path));
const limits: Record<string, Check> = {
  clientSystems: listOr(
    'any',
    text((value) => value.trim() !== '', 'a ClientSystem name'),
  ),
  kinds: listOr('all', text(isInputKind, `one of ${INPUT_KINDS.join(', ')}; or give all, alone`)),
  stations: optional(
    listOf(
      text((value) => STATION_CODE.read(value) === value, "a station's code, in upper case"),
      1,
    ),
  ),
  rate: optional(
    (value, path) =>
      (Number.isFinite(value) && Number(value) > 0) ||
      refuse(path, value, 'a number of messages a second, above 0'),
  ),
};
const sha256 = text((value) => /^[0-9a-f]{64}$/.test(value), 'a SHA-256 hash in lower-case hexadecimal');
const until = text(
  (value) => /^\d{4}-.*Z$/.test(value) && Date.parse(value) > 0,
  'a time in UTC, as ISO 8601',
);
const previous = optional(fields({ proof: publicKey, until }));
const roles = listOf(
  text((value) => (ROLES as readonly string[]).includes(value), `one of ${ROLES.join(', ')}`),
  1,
);
const was = text((value) => value === 'adapter' || value === 'token', 'adapter or token');

const ACCESS = fields({
  version: (value, path) => value === 1 || value === 2 || refuse(path, value, '2'),
  platformKey: publicKey,
  previousPlatformKey: previous,
  adapters: listOf(fields({ name, publicKey, previous, ...limits })),
  subscribers: listOf(fields({ name, publicKey, previous, destination })),
  tokens: listOf(
    fields({
      name,
      sha256,
      previous: optional(fields({ proof: sha256, until })),
      roles,
      expires: optional(until),
      ...limits,
    }),
  ),
  removed: optional(listOf(fields({ was, name, roles: optional(roles), ...limits }))),
});

function refuseRepeats(values: readonly string[], what: string): void {
  const repeated = values.find((value, index) => values.indexOf(value) !== index);
  if (repeated !== undefined) throw new UserError(`there is already ${what} ${repeated}`);
}

export function checkAccess(value: unknown): Access {
  ACCESS(value, '');
  const access = value as Access;
  const names = (entries: readonly { name: string }[]): string[] => entries.map((entry) => entry.name);
  refuseRepeats(names(access.adapters), 'an adapter named');
  refuseRepeats(names(access.subscribers), 'a subscriber named');
  refuseRepeats(names(access.tokens), 'a token named');
  const platform = { publicKey: access.platformKey, previous: access.previousPlatformKey };
  const users = [platform, ...access.adapters, ...access.subscribers];
  refuseRepeats(
    users.flatMap((user) => proofsOf(user.publicKey, user.previous)),
    'a user with the key',
  );
  return access.version === 2 ? access : upgradeAccess(access);
}
