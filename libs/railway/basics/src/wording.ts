import type { Fault } from './fault';

const MAX_QUOTED = 60;

/** `parent.key` or `parent[index]`. */
export function pathOf(parent: string, key: string | number): string {
  if (typeof key === 'number') return `${parent}[${key}]`;
  return parent === '' ? key : `${parent}.${key}`;
}

/** A fault whose message starts with its field: `fault('ERR1', 'routeEnd', 'is missing')`. */
export function fault(code: string, field: string, complaint: string): Fault {
  return { code, field, message: `${field === '' ? 'the message' : field} ${complaint}` };
}

/** A sender's value for a fault's message: short, on one line, and safe to print on a terminal. */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value !== 'string') return String(value);
  return printable(JSON.stringify(value.length > MAX_QUOTED ? `${value.slice(0, MAX_QUOTED)}…` : value));
}

/** Text with its control characters written as escapes. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The parts that are there, with spaces between. */
export function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}
