import { isUtf8 } from 'node:buffer';

/**
 * Every format starts with ASCII, so UTF-16 shows in the first two bytes. A statistical detector is no use here:
 * it takes a short message with `Åbo` in Latin-1 for Japanese.
 */
export function utf16Of([first, second]: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : undefined;
}

const UTF_8 = new TextDecoder();

/** Received bytes as text, with no byte order mark. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16Of(bytes);
  if (!utf16 && isUtf8(bytes)) return UTF_8.decode(bytes);
  // Unless it streams, Node 20 reads Windows-1252 as ISO-8859-1, which has no € or –.
  return new TextDecoder(utf16 ?? 'windows-1252').decode(bytes, { stream: !utf16 });
}
