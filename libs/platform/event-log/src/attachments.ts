import { isUtf8 } from 'node:buffer';
import { hash, randomBytes } from 'node:crypto';
import type { AttachmentName, EventMeta } from '@kulkutie/contracts';
import type { Attachments, SealedEvent } from './event-log.port';

export const ATTACHMENT_NAMES: readonly AttachmentName[] = ['original', 'text'];

/** An attachment begins with random bytes, so that its digest cannot be used to guess a phone number. */
export const SALT_BYTES = 16;

export function salted(content: Uint8Array): Buffer {
  return Buffer.concat([randomBytes(SALT_BYTES), content]);
}

export function contentOf(attachment: Buffer): Buffer {
  return attachment.subarray(SALT_BYTES);
}

export function digestOfAttachment(attachment: Buffer): string {
  return hash('sha256', attachment, 'base64url');
}

/** Changes each attachment that is there. Undefined if none is. */
export function mapAttachments<From, To>(
  attachments: { readonly [Name in AttachmentName]?: From | null } | undefined,
  change: (attachment: From) => To,
): { [Name in AttachmentName]?: To } | undefined {
  let changed: { [Name in AttachmentName]?: To } | undefined;
  for (const name of ATTACHMENT_NAMES) {
    const attachment = attachments?.[name];
    if (attachment) (changed ??= {})[name] = change(attachment);
  }
  return changed;
}

export function bytesOfAttachments({ attachments }: Pick<SealedEvent, 'attachments'>): number {
  return (attachments?.original?.length ?? 0) + (attachments?.text?.length ?? 0);
}

/** In exports and evidence. `salt` is hex. */
export interface AttachmentJson {
  readonly salt: string;
  readonly encoding: 'utf8' | 'base64';
  readonly content: string;
}

export type AttachmentsJson = { readonly [Name in AttachmentName]?: AttachmentJson };

export function attachmentsToJson(attachments: Attachments | undefined): AttachmentsJson | undefined {
  return mapAttachments(attachments, (one: Buffer) => {
    const encoding = isUtf8(contentOf(one)) ? 'utf8' : 'base64';
    return { salt: one.toString('hex', 0, SALT_BYTES), encoding, content: contentOf(one).toString(encoding) };
  });
}

/** Takes anything. What is not as it was written gives other bytes, which fail their digest. */
export function attachmentsFromJson(json: unknown): Attachments | undefined {
  const bytesOf = (text: unknown, encoding: BufferEncoding): Buffer =>
    Buffer.from(typeof text === 'string' ? text : '', encoding);
  return mapAttachments(json as AttachmentsJson | undefined, ({ salt, encoding, content }: AttachmentJson) =>
    Buffer.concat([bytesOf(salt, 'hex'), bytesOf(content, encoding === 'base64' ? 'base64' : 'utf8')]),
  );
}

/** The first attachment that is not the one that the body names, or else the first that is named and not there. */
export function attachmentFault(
  { attachments: digests }: Pick<EventMeta, 'attachments'>,
  attachments: Attachments = {},
): { readonly name: AttachmentName; readonly fault: 'changed' | 'absent' } | undefined {
  const found = mapAttachments(attachments, digestOfAttachment) ?? {};
  const faulty = ATTACHMENT_NAMES.filter((name) => found[name] !== digests?.[name]);
  const name = faulty.find((one) => found[one]) ?? faulty[0];
  return name && { name, fault: found[name] ? 'changed' : 'absent' };
}
