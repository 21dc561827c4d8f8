import { CsvFormat } from './csv-format';
import type { Encoding } from './encoding';
import { endOfBlanks, type Format } from './format';
import { JsonFormat } from './json-format';
import { XmlFormat } from './xml-format';

export type FormatName = 'json' | 'xml' | 'csv';

/** Tells which of the allowed formats an input is in, from its first character. */
export function formatOf(formats: readonly FormatName[], units: string, encoding: Encoding): Format {
  const first = units.charAt(endOfBlanks(units, 0));
  if (formats.includes('xml') && first === '<') return new XmlFormat();
  if (formats.includes('csv') && first !== '{' && first !== '[') return new CsvFormat(encoding);
  return new JsonFormat();
}
