import type { Configuration } from 'openid-client';
import { UserError } from '@kulkutie/errors';
import { refusePlain, type PlainNetwork, type Settings } from '@kulkutie/settings';

/** An OpenID Connect provider, and the public client that it knows Kulkutie as. */
export interface SignOn {
  readonly issuer: string;
  readonly client: string;
}

const TIMEOUT_SECONDS = 5;

/** Undefined when single sign-on is off. */
export function signOnOf(settings: Settings): SignOn | undefined {
  const { oidcIssuer: issuer, oidcClient: client, oidcRoles, access } = settings;
  if (issuer === undefined) return undefined;
  if (client === undefined || oidcRoles === undefined)
    throw new UserError('--oidc-issuer needs --oidc-client and --oidc-roles');
  if (access === undefined)
    throw new UserError(
      "--oidc-issuer needs --access, or anyone could act in a person's name over NATS; run `kulkutie access init`",
    );
  requireTls(settings, issuer);
  return { issuer, client };
}

export function requireTls(network: PlainNetwork, url: string): void {
  const { protocol, hostname } = new URL(url);
  if (protocol !== 'https:') refusePlain(network, hostname, 'tokens', `use https:// in place of ${url}`);
}

/** The provider names its own endpoints, so each is held to the rule on TLS. */
export const fetchOver =
  (network: PlainNetwork) =>
  (url: string, init: object): Promise<Response> => {
    requireTls(network, url);
    return fetch(url, init);
  };

export async function discover({ issuer, client }: SignOn, network: PlainNetwork): Promise<Configuration> {
  const oidc = await import('openid-client');
  return oidc.discovery(new URL(issuer), client, undefined, oidc.None(), {
    [oidc.customFetch]: fetchOver(network),
    execute: [oidc.allowInsecureRequests],
    timeout: TIMEOUT_SECONDS,
  });
}

/** Some providers give groups and refresh tokens only when asked, and others refuse a scope that they lack. */
export function scopeOf(provider: Configuration): string {
  const { scopes_supported: known = [] } = provider.serverMetadata();
  const wanted = ['profile', 'email', 'groups', 'offline_access'];
  return ['openid', ...wanted.filter((scope) => known.includes(scope))].join(' ');
}

/** fetch says only "fetch failed", and keeps the reason in `cause`. */
export function reasonOf(error: unknown): string {
  const { message, cause, error_description: told } = error as Error & { error_description?: string };
  return told ?? (cause instanceof Error ? reasonOf(cause) : message);
}
