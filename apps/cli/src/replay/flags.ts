import { UserError } from '@kulkutie/errors';
import type { EventLog } from '@kulkutie/event-log';
import { type OpenModels, requirePeriod } from '@kulkutie/read-models';
import type { Period, ReplayOptions } from '@kulkutie/replay';
import { parseRules, type Rules } from '@kulkutie/routing-rules';
import type { Settings } from '@kulkutie/settings';
import { withModels } from '../audit/with-history';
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
    onProgress: ({ eventsRead, time, share }) => progress.update(() => progressLine(eventsRead, time), share),
  };
}

/** Opens the log, and the read models that find a period there. */
export function withLog<Result>(
  settings: Settings,
  options: ReplayOptions,
  use: (log: EventLog, options: ReplayOptions, models: OpenModels) => Promise<Result>,
  more: Parameters<typeof requirePeriod>[2] = [],
): Promise<Result> {
  const isWhole = options.period.from === -Infinity && options.period.to === Infinity;
  return withModels(settings, ({ log, models }) => {
    requirePeriod(models.view(), options.period, more);
    return use(log, { ...options, index: isWhole ? undefined : models.view() }, models);
  });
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
