import { parseRules } from './parse-rules';
import type { Rules } from './rules';

/** A file whose one rule starts on line 4. */
export const fileWith = (...lines: string[]): string =>
  `destinations:\n  d:\n    rules:\n      - ${lines.join('\n        ')}\n`;

export function rulesOf(text: string): Rules {
  const parsed = parseRules(text);
  if (!parsed.ok) throw new Error(JSON.stringify(parsed.errors));
  return parsed.rules;
}
