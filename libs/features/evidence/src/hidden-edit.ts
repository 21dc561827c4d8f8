const STRINGS = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

/** What parsing would hide from the signature, although a person who reads the file would see it. */
export function hiddenEditIn(text: string, parsed: unknown): string | undefined {
  const bare = text.replace(STRINGS, '');
  if (fieldsIn(bare) !== fieldsIn(JSON.stringify(parsed).replace(STRINGS, '')))
    return 'an object in it has two fields of one name';
  for (const [number] of bare.matchAll(/-?\d[\d.eE+-]*/g)) {
    if (String(Number(number)) !== number)
      return `the number ${number.slice(0, 40)} is not written as it was signed`;
  }
  return undefined;
}

const fieldsIn = (bare: string): number => bare.split(':').length;
