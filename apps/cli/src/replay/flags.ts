import { UserError } from '@kulkutie/errors';
import type { Period, ReplayOptions } from '@kulkutie/replay';
import { parseRules, type Rules } from '@kulkutie/routing-rules';
import type { Progress } from '../progress';
import { readRules } from '../rules/rules';
import { momentOf } from '../typed-values';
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
  const from = momentOf('--from', flags.from, 'start') ?? -Infinity;
  const to = momentOf('--to', flags.to, 'end') ?? Infinity;
  if (from >= to) throw new UserError(`--from ${flags.from} must be before --to ${flags.to}`);
  return { from, to };
}

function candidateIn(file: string): Rules {
  const parsed = parseRules(readRules(file));
  if (parsed.ok) return parsed.rules;
  throw new UserError(parsed.errors.map(({ line, message }) => `${file}:${line}: ${message}`).join('\n'));
}
