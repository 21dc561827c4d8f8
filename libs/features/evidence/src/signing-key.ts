import { createPrivateKey, createPublicKey, generateKeyPairSync, hash, randomUUID } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, messageOf, UserError } from '@kulkutie/errors';
import type { Settings } from '@kulkutie/settings';
import { type SigningKey, typedKeyBytes } from './signed-note';

/** The platform cannot sign until an operator has seen to it. */
export class CannotSign extends UserError {}

export function signingKeyFile({ data, evidenceKey }: Settings): string {
  return evidenceKey ?? join(data, 'evidence', 'signing-key.pem');
}

/** Makes the key if there is none. */
export function openSigningKey(settings: Settings): SigningKey {
  const file = signingKeyFile(settings);
  try {
    if (!existsSync(file)) create(file);
    const privateKey = createPrivateKey(readFileSync(file));
    if (privateKey.asymmetricKeyType !== 'ed25519') throw new Error(`it is ${privateKey.asymmetricKeyType}`);
    const publicKey = createPublicKey(privateKey);
    return {
      name: `kulkutie/${hash('sha256', typedKeyBytes(publicKey)).slice(0, 16)}`,
      publicKey,
      privateKey,
    };
  } catch (error) {
    throw new CannotSign(
      `the signing key ${file} (--evidence-key) must be an Ed25519 private key in PEM: ${messageOf(error)}`,
    );
  }
}

/** A link appears whole and never replaces a file, so two processes that start at once get the same key. */
function create(file: string): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const draft = `${file}.${randomUUID()}`;
  const pem = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' });
  writeFileSync(draft, pem, { mode: 0o600, flush: true });
  try {
    linkSync(draft, file);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    rmSync(draft);
  }
}
