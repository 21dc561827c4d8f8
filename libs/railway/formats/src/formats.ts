import { CsvFormat } from './csv-format';
import type { Encoding } from './encoding';
import { endOfBlanks, type Format } from './format';
import { JsonFormat } from './json-format';
import { XmlFormat } from './xml-format';

/** Tells the format from the first character. Only route sets come as XML, and only elements as CSV. */
export function formatOf(kind: string, units: string, encoding: Encoding): Format {
  const first = units.charAt(endOfBlanks(units, 0));
  if (kind === 'routeset' && first === '<') return new XmlFormat();
  if (kind === 'elements' && first !== '{' && first !== '[') return new CsvFormat(encoding);
  return new JsonFormat();
}
