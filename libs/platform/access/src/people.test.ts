import { isName, isRepair, repairBy } from '@kulkutie/contracts';
import { isPersonsName } from '@kulkutie/kinds';
import { readSettings } from '@kulkutie/settings';
import { nameOfPerson } from './people';
import { fetchOver, signOnOf } from './provider';

it('names a person by their user name and the digest of their sub, so that no two share a name', () => {
  expect(nameOfPerson({ sub: 'abc', preferred_username: 'Päivi.Öhman@rail.example' })).toBe(
    'Paivi-Ohman-sso-ba7816bf',
  );
  expect(nameOfPerson({ sub: 'abc', email: 'p@rail.example' })).toBe('p-sso-ba7816bf');
  expect(nameOfPerson({ sub: 'abd', email: 'p@rail.example' })).not.toBe('p-sso-ba7816bf');
});

it.each(['kulkutie-repair--x', 'a.b.>\n*', '山田', 'x'.repeat(300), `${'x'.repeat(33)} y`, 7])(
  'makes an ordinary sender of the user name %#',
  (user) => {
    const name = nameOfPerson({ sub: 'abc', preferred_username: user });
    expect([isPersonsName(name), isName(repairBy(name)), isRepair(name)]).toEqual([true, true, false]);
  },
);

const ON = {
  KULKUTIE_OIDC_ISSUER: 'https://id.example',
  KULKUTIE_OIDC_CLIENT: 'kulkutie',
  KULKUTIE_OIDC_ROLES: 'Rail desk=operator, /rail/all = reader',
  KULKUTIE_ACCESS: 'access.json',
};

it('reads groups as providers spell them, and can be turned off', () => {
  expect(readSettings(ON).oidcRoles).toEqual([
    { group: 'Rail desk', role: 'operator' },
    { group: '/rail/all', role: 'reader' },
  ]);
  expect(signOnOf(readSettings({ ...ON, KULKUTIE_OIDC_ISSUER: 'none' }))).toBeUndefined();
});

it.each([
  [{ KULKUTIE_ACCESS: '' }, 'needs --access'],
  [{ KULKUTIE_OIDC_CLIENT: '' }, 'needs --oidc-client and --oidc-roles'],
  [{ KULKUTIE_OIDC_ROLES: 'desk=admin' }, 'GROUP=ROLE'],
  [{ KULKUTIE_OIDC_ISSUER: 'id.example' }, 'an http:// or https:// URL'],
  [{ KULKUTIE_OIDC_ISSUER: 'http://id.example' }, '--plain-network'],
])('refuses %o', (env, told) => {
  expect(() => signOnOf(readSettings({ ...ON, ...env }))).toThrow(told);
});

it("holds a provider's endpoints to the rule on TLS, before anything is sent", () => {
  const real = globalThis.fetch;
  globalThis.fetch = async () => new Response();
  try {
    expect(() => fetchOver({})('http://id.example/token', {})).toThrow('without checked TLS');
  } finally {
    globalThis.fetch = real;
  }
});
