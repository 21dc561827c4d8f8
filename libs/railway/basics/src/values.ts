/** An object as it was sent, whatever the format. */
export type Sent = Readonly<Record<string, unknown>>;

/** Senders leave a field out, or send null or empty text, and all mean the same. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

export function isRecord(value: unknown): value is Sent {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

// Longer than any valid value. Normalising a long run of combining marks takes quadratic time.
const MAX_TEXT_LENGTH = 1000;

/** Trimmed text. A whole number passes as its digits, as JSON senders often leave out the quotes. */
export function textOf(value: unknown, maxLength = MAX_TEXT_LENGTH): string | undefined {
  if (typeof value !== 'string') return Number.isSafeInteger(value) ? String(value) : undefined;
  const text = value.trim();
  return text === '' || text.length > maxLength ? undefined : text;
}

/** The same fields in the same order, without those that are undefined. */
export function withoutAbsent<T extends object>(fields: T): T {
  const present: Partial<T> = {};
  for (const key in fields) if (fields[key] !== undefined) present[key] = fields[key];
  return present as T;
}
