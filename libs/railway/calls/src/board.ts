import type { TrackChange } from '@kulkutie/kinds';
import { type Via, viaOf } from './destinations';
import type { CallView, RowView, RunView } from './run-view';

/** A call as boards, screens and MQTT give it: with its train, and only the rows that are for passengers. */
export type BoardCall<Change = TrackChange> = CallView<Change> & Omit<RunView, 'calls'> & Via;

/** ISO 8601 times in UTC. `to` is not inside. */
export interface BoardPeriod {
  readonly from: string;
  readonly to: string;
}

/** A run's calls in a period, at one station or at all. A late one counts from its scheduled time to its expected one. */
export function boardCalls<Change>(
  run: RunView<Change> | undefined,
  { from, to }: BoardPeriod,
  station?: string,
): BoardCall<Change>[] {
  if (!run?.carriesPassengers) return [];
  const { trainNumber, departureDate, trainType, commuterLineID, cancelled, carriesPassengers } = run;
  const train = { trainNumber, departureDate, trainType, commuterLineID, cancelled, carriesPassengers };
  const isDue = (row?: RowView<Change>): boolean =>
    row !== undefined && row.expectedTime >= from && (row.expectedTime < to || row.scheduledTime < to);
  return run.calls.flatMap((call, index) => {
    if (station !== undefined && call.stationCode !== station) return [];
    const [arrival, departure] = [call.arrival, call.departure].map((row) =>
      row?.commercialStop ? row : undefined,
    );
    if (!isDue(arrival) && !isDue(departure)) return [];
    const { origin, terminus } = run;
    return { ...train, origin, terminus, ...call, arrival, departure, ...viaOf(run, index) };
  });
}

/** What a board is sorted by, in milliseconds since 1970. */
export function boardTimeOf({ arrival, departure }: CallView<unknown>): number {
  return Date.parse((departure ?? arrival)?.expectedTime ?? '');
}
