import { fullTimeOf, wordsOfDuration } from '../time/helsinki';

const TIME_FIELDS = new Set(['created', 'modified', 'startDate', 'endDate', 'finished']);
const COORDINATES = new Set(['location', 'schemaLocation']);

/** A field's value for people to read, as indented lines. Coordinates inside it, and empty lists, are left out. */
export function linesOfValue(field: string, value: unknown, nameOf: (id: string) => string): string[] {
  if (typeof value === 'string') {
    if (TIME_FIELDS.has(field)) return [fullTimeOf(value)];
    return [field.endsWith('Duration') ? wordsOfDuration(value) : nameOf(value)];
  }
  if (typeof value !== 'object' || value === null) return [String(value)];
  if (Array.isArray(value)) return value.flatMap((item) => linesOfValue(`${field}[]`, item, nameOf));
  return Object.entries(value).flatMap(([key, member]) => {
    const lines = COORDINATES.has(key) ? [] : linesOfValue(`${field}.${key}`, member, nameOf);
    return lines.length > 1
      ? [`${key}:`, ...lines.map((line) => `  ${line}`)]
      : lines.map((line) => `${key}: ${line}`);
  });
}
