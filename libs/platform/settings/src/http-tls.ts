import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { messageOf, UserError } from '@kulkutie/errors';
import { refusePlain } from './plain-network';
import type { Settings } from './settings';

/** The HTTP server's certificate and key, checked. Undefined for plain HTTP. */
export function httpTlsOf(settings: Settings): { cert: Buffer; key: Buffer } | undefined {
  const { host, httpCert, httpKey } = settings;
  if (httpCert === undefined && httpKey === undefined)
    return void refusePlain(settings, host, 'tokens', 'give --http-cert and --http-key');
  if (httpCert === undefined || httpKey === undefined)
    throw new UserError('--http-cert and --http-key go together; give both');
  try {
    const tls = { cert: readFileSync(httpCert), key: readFileSync(httpKey) };
    if (tls.cert.length === 0 || tls.key.length === 0) throw new Error('a file is empty');
    createSecureContext(tls);
    return tls;
  } catch (error) {
    throw new UserError(
      `--http-cert ${httpCert} and --http-key ${httpKey} must be a certificate and its key, in PEM: ${messageOf(error)}`,
    );
  }
}
