import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { SignJWT } from 'jose';
import Provider from 'oidc-provider';

export const CLIENT = 'kulkutie';
const PEOPLE = {
  abc: { preferred_username: 'maija', groups: ['staff', 'rail-desk'] },
  u2: { preferred_username: 'ville', groups: ['rail-all'] },
  u3: { preferred_username: 'guest', groups: ['staff'] },
};

// The provider's own pages load fonts from the internet.
const pageOf = (body) => `<!doctype html><link rel="icon" href="data:,">${body}`;
const confirm = (context, form) => {
  const id = /id="([^"]+)"/.exec(form)[1];
  context.body = pageOf(`${form}<button form="${id}">Confirm</button>`);
};

/** A real provider on loopback. It drops every connection until `open`, and while `isDown`. */
export async function startProvider() {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const issuer = `http://127.0.0.1:${server.address().port}`;
  let provider, serve;

  const self = {
    issuer,
    isDown: true,
    tokenSeconds: 3600,
    renewals: 0,
    revoked: [],
    open(origin) {
      provider = new Provider(issuer, {
        clients: [
          {
            client_id: CLIENT,
            token_endpoint_auth_method: 'none',
            redirect_uris: [`${origin}/sign-in`],
            grant_types: [
              'authorization_code',
              'refresh_token',
              'urn:ietf:params:oauth:grant-type:device_code',
            ],
          },
        ],
        jwks: { keys: [{ ...privateKey.export({ format: 'jwk' }), kid: 'one' }] },
        cookies: { keys: ['for tests'] },
        claims: { openid: ['sub'], profile: ['preferred_username'], groups: ['groups'] },
        conformIdTokenClaims: false,
        findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...PEOPLE[sub] }) }),
        issueRefreshToken: () => true,
        clientBasedCORS: (_, asking) => asking === origin,
        renderError: (context, out) => void (context.body = pageOf(JSON.stringify(out))),
        ttl: {
          ...Object.fromEntries(
            ['AccessToken', 'DeviceCode', 'Grant', 'Interaction', 'RefreshToken', 'Session'].map((name) => [
              name,
              3600,
            ]),
          ),
          IdToken: () => self.tokenSeconds,
        },
        features: {
          devInteractions: { enabled: false },
          revocation: { enabled: true },
          deviceFlow: {
            enabled: true,
            userCodeInputSource: confirm,
            userCodeConfirmSource: confirm,
            successSource: (context) => void (context.body = pageOf('Done')),
          },
        },
      });
      provider.on(
        'grant.success',
        ({ oidc }) => oidc.params.grant_type === 'refresh_token' && self.renewals++,
      );
      provider.on('refresh_token.destroyed', ({ accountId }) => self.revoked.push(accountId));
      serve = provider.callback();
      self.isDown = false;
    },
    /** A token for maija, with these claims changed. */
    sign: (claims, key = privateKey) =>
      new SignJWT({
        iss: issuer,
        aud: CLIENT,
        sub: 'abc',
        ...PEOPLE.abc,
        exp: Date.now() / 1000 + 600,
        ...claims,
      })
        .setProtectedHeader({ alg: 'RS256', kid: 'one' })
        .sign(key),
    stop: () => server.close().closeAllConnections(),
  };

  async function interact(request, response) {
    const { params, prompt, session } = await provider.interactionDetails(request, response);
    if (prompt.name === 'login' && request.method === 'GET')
      return response
        .setHeader('content-type', 'text/html')
        .end(pageOf('<form method="post"><label>User <input name="user"></label></form>'));
    const user = new URLSearchParams(await text(request)).get('user');
    const accountId =
      Object.keys(PEOPLE).find((sub) => PEOPLE[sub].preferred_username === user) ?? session.accountId;
    const grant = new provider.Grant({ accountId, clientId: CLIENT });
    grant.addOIDCScope(params.scope);
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    return provider.interactionFinished(request, response, result);
  }

  server.on('request', (request, response) => {
    if (self.isDown) request.destroy();
    else void (request.url.startsWith('/interaction/') ? interact : serve)(request, response);
  });
  return self;
}
