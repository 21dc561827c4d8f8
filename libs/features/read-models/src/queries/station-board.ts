import type { StationBoard } from '@kulkutie/api-types';
import { DAY_MS, helsinkiDay, isoTime } from '@kulkutie/basics';
import { boardCalls, boardTimeOf, LONGEST_STAND } from '@kulkutie/calls';
import { requireRuns } from '../archived';
import { SLOT_MS } from '../keys';
import { flatMapInTurns } from '../turns';
import type { Span, View } from '../view';
import type { RunName } from './run-events';
import { viewOfRun } from './run-views';

type Calls = StationBoard['calls'];

/** A train that is further off its schedule than this is found by its scheduled time only. */
const MAX_DRIFT_MS = DAY_MS;

export function stationBoard(view: View, station: string, span: Required<Span>): StationBoard {
  return boardOf(view, station, span, candidates(view, station, span).flatMap(callsAt(view, station, span)));
}

/** The same, but a long one lets other work in, and an archived one is refused. */
export async function stationBoardInTurns(
  view: View,
  station: string,
  span: Required<Span>,
): Promise<StationBoard> {
  requireRuns(view, helsinkiDay(span.from - MAX_DRIFT_MS), helsinkiDay(span.to));
  const calls = await flatMapInTurns(candidates(view, station, span), callsAt(view, station, span));
  return boardOf(view, station, span, calls);
}

/** The index also has what replaced versions said, so each run's view must decide. */
function candidates(view: View, station: string, { from, to }: Required<Span>): RunName[] {
  return view.all<RunName>(
    `SELECT DISTINCT train AS trainNumber, date AS departureDate FROM stops LEFT JOIN drifts USING (date, train)
     WHERE station = @station AND scheduled >= @from - @drift AND scheduled < @to + @drift AND time <= @asOf
       AND scheduled + coalesce(late, 0) >= @from AND scheduled + coalesce(early, 0) < @to`,
    { station, from: from - SLOT_MS - LONGEST_STAND, to, drift: MAX_DRIFT_MS },
  );
}

function callsAt(view: View, station: string, { from, to }: Required<Span>): (run: RunName) => Calls {
  const period = { from: isoTime(from), to: isoTime(to) };
  return (run) => boardCalls(viewOfRun(view, run), period, station);
}

function boardOf(view: View, stationCode: string, { from, to }: Required<Span>, found: Calls): StationBoard {
  const calls = found
    .map((call) => ({ at: boardTimeOf(call), call }))
    .sort((a, b) => a.at - b.at)
    .map(({ call }) => call);
  const nearestCall = calls.length === 0 ? nearestStop(view, stationCode, from, to) : undefined;
  return { stationCode, from: isoTime(from), to: isoTime(to), calls, nearestCall };
}

function nearestStop(view: View, station: string, from: number, to: number): string | undefined {
  const find = (condition: string): number | undefined =>
    view.one<{ scheduled: number }>(
      `SELECT scheduled FROM stops WHERE station = @station AND time <= @asOf AND ${condition} LIMIT 1`,
      { station, from, to },
    )?.scheduled;
  const before = find('scheduled < @from ORDER BY scheduled DESC') ?? -Infinity;
  const after = find('scheduled >= @to ORDER BY scheduled') ?? Infinity;
  const nearest = from - before < after - to ? before : after;
  return Number.isFinite(nearest) ? isoTime(nearest) : undefined;
}
