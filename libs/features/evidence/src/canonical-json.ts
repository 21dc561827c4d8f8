import { hash } from 'node:crypto';

/** RFC 8785: one text for a value, however its file was indented or its keys were ordered. */
export function canonicalJson(value: unknown): string {
  // JSON.stringify would give null for a number that is too large.
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  const fields = value as Record<string, unknown>;
  const names = Object.keys(fields).filter((name) => fields[name] !== undefined);
  return `{${names
    .sort()
    .map((name) => `${JSON.stringify(name)}:${canonicalJson(fields[name])}`)
    .join(',')}}`;
}

export function digestOf(value: unknown): string {
  return hash('sha256', canonicalJson(value));
}
