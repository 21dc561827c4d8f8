import type { TrackChange } from '@kulkutie/kinds';
import { type Destinations, destinationsOf } from './destinations';
import type { CallView, RowView, RunView } from './run-view';
import { LONGEST_WAIT } from './times';

/** A train that has arrived and not left is at the platform, whatever its times say. Some departures are never reported. */
export const LONGEST_STAND = 30 * 60_000;

/** A call as boards, screens and MQTT give it: with its train, and only the rows that are for passengers. */
export type BoardCall<Change = TrackChange> = CallView<Change> &
  Omit<RunView, 'calls' | 'deleted'> &
  Destinations;

/** ISO 8601 times in UTC. `to` is not inside. */
export interface BoardPeriod {
  readonly from: string;
  readonly to: string;
}

/** A run's calls in a period, at one station or at all. A late one counts from its scheduled time for as long as it is due. */
export function boardCalls<Change>(
  run: RunView<Change> | undefined,
  { from, to }: BoardPeriod,
  station?: string,
): BoardCall<Change>[] {
  if (!run?.carriesPassengers || run.deleted) return [];
  const { trainNumber, departureDate, trainType, commuterLineID, cancelled, carriesPassengers } = run;
  const train = { trainNumber, departureDate, trainType, commuterLineID, cancelled, carriesPassengers };
  const start = Date.parse(from);
  return run.calls.flatMap((call, index) => {
    if (station !== undefined && call.stationCode !== station) return [];
    const [arrival, departure] = [call.arrival, call.departure].map((row) =>
      row?.commercialStop ? row : undefined,
    );
    const isDue = (row?: RowView<Change>): boolean =>
      row !== undefined && (row.expectedTime < to || row.scheduledTime < to) && dueUntil(call, row) >= start;
    if (!isDue(arrival) && !isDue(departure)) return [];
    return {
      ...train,
      ...destinationsOf(run, index),
      ...call,
      arrival: forPassengers(arrival),
      departure: forPassengers(departure),
    };
  });
}

/** A hidden row's last change names the track that was hidden. */
function forPassengers<Change>(row?: RowView<Change>): RowView<Change> | undefined {
  return row?.hidden ? { ...row, overriddenRouteTrack: undefined, lastChange: undefined } : row;
}

/** The row that stands for a call: its departure, or the arrival of a train that ends or is cut short there. */
export function lastRowOf<Change>({ arrival, departure }: CallView<Change>): RowView<Change> {
  const isCutShort = departure?.cancelled && !arrival?.cancelled;
  return (isCutShort ? (arrival ?? departure) : (departure ?? arrival)) as RowView<Change>;
}

/** The last moment at which a row of the call may still be ahead, by what is known. */
export function dueUntil({ arrival }: CallView<unknown>, row: RowView<unknown>): number {
  const expected = Date.parse(row.expectedTime);
  // Those who waited for a late train must see that it is cancelled.
  if (row.cancelled) return Math.max(expected, Date.parse(row.estimatedTime ?? row.expectedTime));
  const isStanding = arrival?.actualTime !== undefined && !row.over;
  return expected + (row.delayUnknown ? LONGEST_WAIT : isStanding ? LONGEST_STAND : 0);
}

/** As `dueUntil`, for the whole call. */
export function boardUntil(call: CallView<unknown>): number {
  return dueUntil(call, (call.departure ?? call.arrival) as RowView<unknown>);
}

/** Timetables are in minutes to a passenger, so seconds make no train late. */
export function isLate(row: Pick<RowView, 'scheduledTime' | 'expectedTime' | 'delayUnknown'>): boolean {
  return row.delayUnknown ?? Date.parse(row.expectedTime) - Date.parse(row.scheduledTime) >= 60_000;
}

/** What a board is sorted by, in milliseconds since 1970. */
export function boardTimeOf({ arrival, departure }: CallView<unknown>): number {
  return Date.parse((departure ?? arrival)?.expectedTime ?? '');
}
