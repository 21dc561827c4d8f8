const utf16be = (text: string) => Buffer.from(text, 'utf16le').swap16();

/** The ways in which people's tools save text. */
export const ENCODINGS: [string, (text: string) => Buffer][] = [
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8 with a BOM and CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', (text) => utf16be(`\ufeff${text}`)],
  ['UTF-16LE with no BOM', (text) => Buffer.from(text, 'utf16le')],
  ['UTF-16BE with no BOM', utf16be],
];
