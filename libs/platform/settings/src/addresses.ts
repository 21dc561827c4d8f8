import { BlockList, isIPv6 } from 'node:net';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export function isLoopback(host: string): boolean {
  return host.toLowerCase() === 'localhost' || LOOPBACK.check(host, isIPv6(host) ? 'ipv6' : 'ipv4');
}

/** The URL by which this machine reaches what listens on `host`. */
export function localUrl(scheme: string, host: string, port: number): string {
  if (host === '0.0.0.0' || host === '::') return `${scheme}://127.0.0.1:${port}`;
  return `${scheme}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

export const NO_PASSWORD = '***';

/** A log's URL with a mark in place of each password. */
export function withoutPassword(url: string): string {
  return url
    .replace(/([?&]\w*password=)[^&]+/gi, `$1${NO_PASSWORD}`)
    .replace(/^([^:]+:\/\/[^:/]*):.+@/s, `$1:${NO_PASSWORD}@`);
}

/** Text with the user, password or token of every URL in it left out, fit for a log. */
export function withoutSecrets(text: string): string {
  return text.replace(/(^|:\/\/|,)(?:(?!:\/\/)\S)*@/g, '$1');
}
