import { isoTime } from '@kulkutie/basics';
import { endOf, keys } from '../keys';
import { type EventRow, MARKED, type View } from '../view';

export interface RunName {
  readonly departureDate: string;
  readonly trainNumber: string;
}

/** Those that have a timetable. Both dates are included. */
export function runsDated(view: View, from: string, to = '9999-12-31'): RunName[] {
  const sql =
    'SELECT DISTINCT date AS departureDate, train AS trainNumber FROM paths WHERE date BETWEEN @from AND @to';
  return view.all(sql, { from, to });
}

/** The run whose timetables, or judgements and track changes, a stream of the log holds. */
export function runOfStream(stream: string): RunName | undefined {
  const [, departureDate, trainNumber] =
    /^(?:timetable|judgement)-(\d{4}-\d\d-\d\d)-([^_].*)$/.exec(stream) ?? [];
  return departureDate && trainNumber ? { departureDate, trainNumber } : undefined;
}

/**
 * A route is filed under its own date, or its Helsinki day, before miku has matched it. If miku found another
 * run for it, it belongs to that run alone, and so does all that it led to.
 */
const OF_THE_RUN = `m.key >= @prefix AND m.key < @end AND m.recorded <= @asOf AND coalesce((
  SELECT j.happened FROM events j WHERE j.cause = coalesce(e.cause, e.seq) AND +j.kind = 'judgement'
    AND j.recorded <= @asOf AND j.happened IS NOT NULL ORDER BY j.seq DESC LIMIT 1), @day) = @day`;

function valuesOf({ departureDate, trainNumber }: RunName): Record<string, string | number> {
  const prefix = keys.train(trainNumber, departureDate);
  return { prefix, end: endOf(prefix), day: Date.parse(departureDate) };
}

/** The departure date of the run that miku matched a route to, from the route's effects. */
export function matchedDate(effects: readonly EventRow[]): string | undefined {
  const day = effects.findLast(({ kind, happened }) => kind === 'judgement' && happened !== null)?.happened;
  return typeof day === 'number' ? isoTime(day).slice(0, 10) : undefined;
}

export function isKnownRun(view: View, run: RunName): boolean {
  return view.one(`SELECT 1 FROM ${MARKED} WHERE ${OF_THE_RUN} LIMIT 1`, valuesOf(run)) !== undefined;
}

/** The run's own events. A route that came under another date is among their causes. */
export function linksOfRun(view: View, run: RunName): Pick<EventRow, 'seq' | 'cause'>[] {
  return view.all(`SELECT e.seq, e.cause FROM ${MARKED} WHERE ${OF_THE_RUN}`, valuesOf(run));
}

/** By `timeStamp`. */
export function routesOfRun(view: View, run: RunName): EventRow[] {
  const sql = `SELECT * FROM events WHERE +kind = 'routeset'
    AND seq IN (SELECT coalesce(e.cause, e.seq) FROM ${MARKED} WHERE ${OF_THE_RUN}) ORDER BY happened, seq`;
  return view.all(sql, valuesOf(run));
}
