import { dayOf, type Route } from '@kulkutie/calls';

/** The judgements and track changes of one train run. */
export function runStream(departureDate: string, trainNumber: string): string {
  return `judgement-${departureDate}-${trainNumber}`;
}

/** The routes of one UTC day that have no run, or none yet. */
export function undatedStream(day: string, trainNumber: string): string {
  return `undated-${day}-${trainNumber}`;
}

export function streamOf(route: Route, departureDate: string | undefined): string {
  // Routes with no number are kept by station, or all of a day's shunting would share one stream.
  const train = route.trainNumber ?? `_${route.stations[0]?.stationCode}`;
  return departureDate === undefined ? undatedStream(dayOf(route), train) : runStream(departureDate, train);
}
