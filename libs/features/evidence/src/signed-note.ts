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

/** The text, if the key has signed it. */
export function openNote(note: string, key: VerifierKey): string | undefined {
  const own = withOwnSignature(note, key);
  const text = own.slice(0, own.lastIndexOf('\n\n') + 1);
  const signature = Buffer.from(own.slice(own.lastIndexOf(' ') + 1), 'base64').subarray(4);
  const holds =
    own === noteOf(text, key, signature) && verify(null, Buffer.from(text), key.publicKey, signature);
  return holds ? text : undefined;
}

/** A verifier must ignore the signatures of keys that it does not know, such as a witness's. A malformed line stays. */
export function withOwnSignature(note: string, key: VerifierKey): string {
  const start = note.lastIndexOf('\n\n') + 2;
  const isOthers = (line: string): boolean => {
    const [, name, base64 = ''] = /^— ([^\s+\p{Cc}]+) (\S+)\n$/u.exec(line) ?? [];
    const bytes = Buffer.from(base64, 'base64');
    const isOwn = name === key.name && bytes.subarray(0, 4).equals(keyId(key));
    return bytes.length > 4 && bytes.toString('base64') === base64 && !isOwn;
  };
  return (
    note.slice(0, start) +
    note
      .slice(start)
      .split(/(?<=\n)/)
      .filter((line) => !isOthers(line))
      .join('')
  );
}

function noteOf(text: string, key: VerifierKey, signature: Buffer): string {
  return `${text}\n— ${key.name} ${Buffer.concat([keyId(key), signature]).toString('base64')}\n`;
}
