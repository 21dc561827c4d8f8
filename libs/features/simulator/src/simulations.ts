import type { Timetable } from '@kulkutie/kinds';
import { HOUR, MINUTE } from './durations';
import { interleave, type Script } from './interleave';
import { registerScript } from './registers';
import { departureOf, endOf, NOTICE, type Receipt, runScript } from './run-script';
import { LONGEST_RUN, SLOT, timetableOfSlot } from './schedule';
import type { Step } from './step';
import { planOnly } from './timetable-feed';
import { WARNING, workScript } from './work-script';
import { conflictFinder, LONGEST_WORK, PERIOD, workOf } from './works';

export interface Generated {
  readonly seed: string | number;
  /** When the first train leaves, in milliseconds since 1970. */
  readonly from: number;
  /** A hundred leave each hour. May be `Infinity`. */
  readonly trains: number;
  readonly receipt?: Receipt;
}

/** The simulated network: its registers, and then trains and notifications. */
export function* simulateNetwork(options: Generated): Generator<Step> {
  yield* registerScript(options.from - NOTICE - MINUTE);
  yield* traffic(options, () => true);
}

/** CTC systems over given timetables. Of several for one run, the one that the platform would keep is played. */
export function simulateTimetables(
  timetables: Iterable<Timetable>,
  seed: string | number,
  receipt?: Receipt,
): Generator<Step> {
  const runs = new Map<string, Timetable>();
  for (const timetable of timetables) {
    const run = `${timetable.departureDate} ${timetable.trainNumber}`;
    if (timetable.version >= (runs.get(run)?.version ?? -Infinity)) runs.set(run, timetable);
  }
  const scripts = [...runs.values()].map((timetable) => ({
    opens: departureOf(timetable) - NOTICE,
    steps: runScript(planOnly(timetable), { seed, receipt, conflictsOf: () => [] }),
  }));
  return interleave(scripts.sort((a, b) => a.opens - b.opens).values());
}

export interface Endless {
  readonly seed: string | number;
  /** Everything from this time on is played. Of the time before it, only what explains the trains under way. */
  readonly since: number;
  /** Where an earlier simulation with this seed stopped. Nothing before that is played again. */
  readonly resumeAt?: number;
}

/** A railway that has always run and never stops. What happens at a given time depends on the seed alone. */
export function* simulateEndlessly({ seed, since, resumeAt = -Infinity }: Endless): Generator<Step> {
  const from = since - LONGEST_RUN;
  const isNew = (step: Step): boolean => step.at >= resumeAt && (step.at >= since || !step.incidental);
  if (resumeAt === -Infinity) yield* registerScript(from - NOTICE - MINUTE);
  else {
    // Work that the earlier simulation left open would otherwise stay in force for ever.
    const last = Math.min(Math.floor((resumeAt + WARNING) / PERIOD), firstPeriodOf(from) - 1);
    for (const step of interleave(works(seed, Math.floor((resumeAt - LONGEST_WORK) / PERIOD), last))) {
      if (isNew(step)) yield step;
    }
  }
  const isUnderWay = (timetable: Timetable): boolean => endOf(timetable) >= since;
  for (const step of traffic({ seed, from, trains: Infinity, receipt: 'on time' }, isUnderWay))
    if (isNew(step)) yield step;
}

const firstPeriodOf = (from: number): number => Math.floor((from - HOUR / 2) / PERIOD);

function traffic(
  { seed, from, trains, receipt }: Generated,
  plays: (timetable: Timetable) => boolean,
): Generator<Step> {
  const firstSlot = Math.ceil(from / SLOT);
  const periods = [firstPeriodOf(from), Math.floor((from + trains * SLOT + HOUR) / PERIOD)] as const;
  const setting = { seed, receipt, conflictsOf: conflictFinder(seed, ...periods) };
  function* runs(): Generator<Script> {
    for (let slot = firstSlot; slot < firstSlot + trains; slot++) {
      const timetable = timetableOfSlot(slot);
      if (plays(timetable))
        yield { opens: departureOf(timetable) - NOTICE, steps: runScript(timetable, setting) };
    }
  }
  return interleave(runs(), works(seed, ...periods));
}

function* works(seed: string | number, firstPeriod: number, lastPeriod: number): Generator<Script> {
  for (let period = firstPeriod; period <= lastPeriod; period++) {
    const work = workOf(seed, period);
    yield { opens: work.starts - WARNING, steps: workScript(work, seed) };
  }
}
