import type { IncomingMessage } from 'node:http';
import { Refusal } from '../http/problem';

const LOOPBACK_HOST = /^(?:(?:[\w-]+\.)*localhost|127(?:\.\d{1,3}){3}|\[::1\])(?::\d+)?$/i;

/**
 * With no access control, being on this machine is the only credential, and a browser lends it to any
 * page that is open. So what a browser marks as coming from another page is refused.
 */
export function refusalOfForeignPage({ headers, method, socket }: IncomingMessage): Refusal | undefined {
  const { host, origin } = headers;
  // A name that an outsider points at 127.0.0.1 would make their page our own origin.
  if (host !== undefined && !LOOPBACK_HOST.test(host)) {
    return new Refusal(403, 'with no access control the Host must be localhost or 127.0.0.1; see --access');
  }
  const site = headers['sec-fetch-site'] ?? 'none';
  const followsLink = method === 'GET' && headers['sec-fetch-dest'] === 'document';
  const foreignSite = site !== 'none' && site !== 'same-origin' && !followsLink;
  const foreignOrigin =
    origin !== undefined &&
    origin.toLowerCase() !== `${'encrypted' in socket ? 'https' : 'http'}://${host}`.toLowerCase();
  return foreignSite || foreignOrigin
    ? new Refusal(403, 'a web page from another origin may not use this API')
    : undefined;
}

/** A proxy calls from this machine, and would lend that to the whole world. */
export function refusalOfProxied({ headers }: IncomingMessage): Refusal | undefined {
  return ['forwarded', 'x-forwarded-for', 'x-real-ip', 'via'].some((name) => name in headers)
    ? new Refusal(
        403,
        'with no access control only the passenger routes of --public answer through a proxy; see --access',
      )
    : undefined;
}
