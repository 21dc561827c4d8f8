import { UserError } from '@kulkutie/errors';
import type { EventLog } from '@kulkutie/event-log';
import { openSharedModels } from '@kulkutie/read-models';
import type { Period, ReplayOptions } from '@kulkutie/replay';
import { parseRules, type Rules } from '@kulkutie/routing-rules';
import type { Settings } from '@kulkutie/settings';
import { openLog } from '../open-log';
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

/** Opens the log, and for a period also the read models that find it there. */
export async function withLog<Result>(
  settings: Settings,
  options: ReplayOptions,
  use: (log: EventLog, options: ReplayOptions) => Promise<Result>,
): Promise<Result> {
  const log = await openLog(settings);
  const isWhole = options.period.from === -Infinity && options.period.to === Infinity;
  const models = isWhole ? undefined : await openSharedModels(settings, log);
  try {
    return await use(log, { ...options, index: models?.view() });
  } finally {
    models?.close();
    await log.close();
  }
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
