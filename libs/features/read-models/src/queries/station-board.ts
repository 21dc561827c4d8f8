import type { Call, CallRow, StationBoard } from '@kulkutie/api-types';
import { DAY_MS, isoTime } from '@kulkutie/basics';
import { SLOT_MS } from '../keys';
import { flatMapInTurns } from '../turns';
import type { Span, View } from '../view';
import type { RunName } from './run-events';
import { type LoggedRun, viewOfRun } from './run-views';

/** A train that is further off its schedule than this is found by its scheduled time only. */
const MAX_DRIFT_MS = DAY_MS;
const AIRPORT = 'LEN';

export interface RunAtStation {
  readonly run: LoggedRun;
  /** Its calls there in the period, with their commercial rows only. */
  readonly calls: readonly Call[];
}

/** The runs that stop at a station in a period. A late one counts from its scheduled time until its expected one. */
export function runsAtStation(
  view: View,
  station: string,
  span: Required<Span>,
  trains: 'passenger' | 'all' = 'passenger',
): RunAtStation[] {
  return candidates(view, station, span, trains).flatMap((name) =>
    runAtStation(viewOfRun(view, name), station, span, trains),
  );
}

/** The index also has what replaced versions said, so each run's view must decide. */
function candidates(view: View, station: string, { from, to }: Required<Span>, trains: string): RunName[] {
  return view.all<RunName>(
    `SELECT DISTINCT train AS trainNumber, date AS departureDate FROM stops LEFT JOIN drifts USING (date, train)
     WHERE station = @station AND scheduled >= @from - @drift AND scheduled < @to + @drift
       AND time <= @asOf AND passengers >= @passengers
       AND scheduled + coalesce(late, 0) >= @from AND scheduled + coalesce(early, 0) < @to`,
    { station, from: from - SLOT_MS, to, drift: MAX_DRIFT_MS, passengers: Number(trains === 'passenger') },
  );
}

/** One run's share of `runsAtStation`: itself, or nothing. */
export function runAtStation(
  run: LoggedRun | undefined,
  station: string,
  { from, to }: Required<Span>,
  trains: 'passenger' | 'all' = 'passenger',
): RunAtStation[] {
  if (!run || (trains === 'passenger' && !run.carriesPassengers)) return [];
  const [start, end] = [isoTime(from), isoTime(to)];
  const isDue = (row?: CallRow): boolean =>
    row !== undefined && row.expectedTime >= start && (row.expectedTime < end || row.scheduledTime < end);
  const calls = run.calls
    .filter(({ stationCode }) => stationCode === station)
    .map((call) => ({
      ...call,
      arrival: ifCommercial(call.arrival),
      departure: ifCommercial(call.departure),
    }))
    .filter(({ arrival, departure }) => isDue(arrival) || isDue(departure));
  return calls.length > 0 ? [{ run, calls }] : [];
}

function ifCommercial(row?: CallRow): CallRow | undefined {
  return row?.commercialStop ? row : undefined;
}

export function boardCalls({ run, calls }: RunAtStation): StationBoard['calls'] {
  const { calls: _calls, timetableId: _id, ...heading } = run;
  return calls.map((call) => ({ ...heading, ...call, ...viaOf(run, call) }));
}

/** A Ring Rail train runs from Helsinki to Helsinki, which tells a passenger nothing. */
function viaOf({ calls, origin, terminus }: LoggedRun, { callId }: Call): { via?: string; cameVia?: string } {
  if (origin === AIRPORT || terminus === AIRPORT) return {};
  const airport = calls.findIndex(
    ({ stationCode, arrival }) => stationCode === AIRPORT && arrival?.commercialStop && !arrival.cancelled,
  );
  const here = calls.findIndex((call) => call.callId === callId);
  if (airport < 0 || airport === here) return {};
  return airport > here ? { via: AIRPORT } : { cameVia: AIRPORT };
}

export function stationBoard(view: View, station: string, span: Required<Span>): StationBoard {
  return boardOf(view, station, span, runsAtStation(view, station, span));
}

/** The same, but a long one lets other work in. */
export async function stationBoardInTurns(
  view: View,
  station: string,
  span: Required<Span>,
): Promise<StationBoard> {
  const runs = await flatMapInTurns(candidates(view, station, span, 'passenger'), (name) =>
    runAtStation(viewOfRun(view, name), station, span),
  );
  return boardOf(view, station, span, runs);
}

function boardOf(
  view: View,
  stationCode: string,
  { from, to }: Required<Span>,
  runs: RunAtStation[],
): StationBoard {
  const timeOf = (call: Call): number => Date.parse((call.departure ?? call.arrival)?.expectedTime ?? '');
  const calls = runs
    .flatMap(boardCalls)
    .map((call) => ({ at: timeOf(call), call }))
    .sort((a, b) => a.at - b.at)
    .map(({ call }) => call);
  const nearestCall = calls.length === 0 ? nearestStop(view, stationCode, from, to) : undefined;
  return { stationCode, from: isoTime(from), to: isoTime(to), calls, nearestCall };
}

function nearestStop(view: View, station: string, from: number, to: number): string | undefined {
  const find = (condition: string): number | undefined =>
    view.one<{ scheduled: number }>(
      `SELECT scheduled FROM stops WHERE station = @station AND passengers AND time <= @asOf AND ${condition} LIMIT 1`,
      { station, from, to },
    )?.scheduled;
  const before = find('scheduled < @from ORDER BY scheduled DESC') ?? -Infinity;
  const after = find('scheduled >= @to ORDER BY scheduled') ?? Infinity;
  const nearest = from - before < after - to ? before : after;
  return Number.isFinite(nearest) ? isoTime(nearest) : undefined;
}
