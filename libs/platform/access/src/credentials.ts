import { type Authenticator, credsAuthenticator, nkeyAuthenticator, nkeys } from '@nats-io/transport-node';
import { messageOf, UserError } from '@kulkutie/errors';
import { readTextFile } from '@kulkutie/settings';

function readCredentials(file: string): Authenticator {
  try {
    const text = readTextFile(file).replaceAll('\r', '');
    const seed = Buffer.from(/\bSU[A-Z2-7]{56}\b/.exec(text)?.[0] ?? '');
    if (!isSeed(seed)) throw new Error("it holds no NATS user's key, which starts with SU");
    return text.includes('JWT---') ? credsAuthenticator(Buffer.from(`${text}\n`)) : nkeyAuthenticator(seed);
  } catch (error) {
    throw new UserError(`--nats-creds ${file} cannot be used: ${messageOf(error)}`);
  }
}

function isSeed(seed: Uint8Array): boolean {
  try {
    return Boolean(nkeys.fromSeed(seed));
  } catch {
    return false;
  }
}

/** Logs in with a key file or a JWT `.creds` file. Each login reads it again, so a renewed key needs no restart. */
export function authenticatorOf(file: string): Authenticator {
  let authenticator = readCredentials(file);
  return (nonce) => {
    try {
      authenticator = readCredentials(file);
    } catch {
      // The key that was read before may still be good.
    }
    return authenticator(nonce);
  };
}
