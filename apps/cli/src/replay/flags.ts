import { MOMENT_FORMS, parseMoment } from '@kulkutie/audit';
import { quote } from '@kulkutie/faults';
import type { Period, ReplayOptions } from '@kulkutie/replay';
import { parseRules, type Rules } from '@kulkutie/routing-rules';
import { UserError } from '@kulkutie/settings';
import type { Progress } from '../progress';
import { readRules } from '../rules/rules';
import { progressLine } from './text';

export interface Flags {
  from?: string;
  to?: string;
  rules?: string;
  json?: boolean;
}

export function replayOptionsOf(flags: Flags, progress: Progress): ReplayOptions {
  return {
    period: periodOf(flags),
    candidate: flags.rules === undefined ? undefined : candidateIn(flags.rules),
    onProgress: ({ eventsRead, time }) => progress.update(() => progressLine(eventsRead, time)),
  };
}

function periodOf(flags: Flags): Period {
  const from = flags.from === undefined ? -Infinity : momentOf('--from', flags.from, 'start');
  const to = flags.to === undefined ? Infinity : momentOf('--to', flags.to, 'end');
  if (from >= to) throw new UserError(`--from ${flags.from} must be before --to ${flags.to}`);
  return { from, to };
}

function momentOf(flag: string, text: string, edge: 'start' | 'end'): number {
  const at = parseMoment(text, edge);
  if (at === undefined) throw new UserError(`${flag} is ${quote(text)}; it must be ${MOMENT_FORMS}`);
  return at;
}

function candidateIn(file: string): Rules {
  const parsed = parseRules(readRules(file));
  if (parsed.ok) return parsed.rules;
  throw new UserError(parsed.errors.map(({ line, message }) => `${file}:${line}: ${message}`).join('\n'));
}
