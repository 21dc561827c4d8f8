import { createPublicKey, hash, type KeyObject, sign, verify } from 'node:crypto';

/** An Ed25519 key, with its name, as c2sp.org/signed-note has them. */
export interface VerifierKey {
  readonly name: string;
  readonly publicKey: KeyObject;
}

export interface SigningKey extends VerifierKey {
  readonly privateKey: KeyObject;
}

const ED25519 = 1;

export function typedKeyBytes(publicKey: KeyObject): Buffer {
  const { x = '' } = publicKey.export({ format: 'jwk' });
  return Buffer.concat([Uint8Array.of(ED25519), Buffer.from(x, 'base64url')]);
}

function keyId({ name, publicKey }: VerifierKey): Buffer {
  const named = Buffer.concat([Buffer.from(`${name}\n`), typedKeyBytes(publicKey)]);
  return hash('sha256', named, 'buffer').subarray(0, 4);
}

export function verifierKeyText(key: VerifierKey): string {
  return `${key.name}+${keyId(key).toString('hex')}+${typedKeyBytes(key.publicKey).toString('base64')}`;
}

export function parseVerifierKey(text: string): VerifierKey | undefined {
  const [, name, base64 = ''] = /^([^\s+]+)\+[\da-f]{8}\+([\w+/]{44})$/.exec(text.trim()) ?? [];
  if (name === undefined) return undefined;
  const x = Buffer.from(base64, 'base64').toString('base64url', 1);
  const key = { name, publicKey: createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } }) };
  return verifierKeyText(key) === text.trim() ? key : undefined;
}

/** `text` ends in a newline. */
export function signNote(text: string, key: SigningKey): string {
  return noteOf(text, key, sign(null, Buffer.from(text), key.privateKey));
}

/** The text, if the note is just what `signNote` gives. A signature that someone has added is an edit too. */
export function openNote(note: string, key: VerifierKey): string | undefined {
  const text = note.slice(0, note.lastIndexOf('\n\n') + 1);
  const signature = Buffer.from(note.slice(note.lastIndexOf(' ') + 1), 'base64').subarray(4);
  const holds =
    note === noteOf(text, key, signature) && verify(null, Buffer.from(text), key.publicKey, signature);
  return holds ? text : undefined;
}

function noteOf(text: string, key: VerifierKey, signature: Buffer): string {
  return `${text}\n— ${key.name} ${Buffer.concat([keyId(key), signature]).toString('base64')}\n`;
}
