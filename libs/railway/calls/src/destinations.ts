// Where passengers are told that a train comes from and goes to.
import type { Call, Plan, RowType } from './plan';

const AIRPORT = 'LEN';

export interface Ends {
  /** The first and last stations that passengers can use, so not those of a part that is cancelled. */
  readonly origin?: string;
  readonly terminus?: string;
  /** The same, had nothing been cancelled. */
  readonly plannedOrigin?: string;
  readonly plannedTerminus?: string;
}

/** A Ring Rail train runs from Helsinki to Helsinki, which tells a passenger nothing. So it goes by the airport. */
export interface Destinations extends Ends {
  readonly via?: string;
  readonly cameVia?: string;
  readonly plannedVia?: string;
  readonly plannedCameVia?: string;
}

interface Row {
  readonly commercialStop: boolean;
  readonly cancelled: boolean;
}

interface Visit {
  readonly stationCode: string;
  readonly arrival?: Row;
  readonly departure?: Row;
}

export function endsOf({ calls }: Plan): Ends {
  const [origin, plannedOrigin] = endOf(calls, 'DEPARTURE');
  const [terminus, plannedTerminus] = endOf(calls.toReversed(), 'ARRIVAL');
  return { origin, terminus, plannedOrigin, plannedTerminus };
}

function endOf(calls: readonly Call[], type: RowType): [now?: string, planned?: string] {
  const planned = calls.find((call) => call[type]?.commercialStop) ?? calls[0];
  const now =
    calls.find((call) => call[type]?.stop) ??
    calls.find((call) => call[type]?.cancelled === false) ??
    planned;
  return [now?.stationCode, planned?.stationCode];
}

/** At the call with this index. */
export function destinationsOf(run: Ends & { readonly calls: readonly Visit[] }, here: number): Destinations {
  const { calls, origin, terminus, plannedOrigin, plannedTerminus } = run;
  const airport = calls.findIndex(
    ({ stationCode, arrival }) => stationCode === AIRPORT && arrival?.commercialStop,
  );
  const isPlanned = airport >= 0 && plannedOrigin !== AIRPORT && plannedTerminus !== AIRPORT;
  const isServed =
    isPlanned && origin !== AIRPORT && terminus !== AIRPORT && !calls[airport]?.arrival?.cancelled;
  const [ahead, behind] = [airport > here ? AIRPORT : undefined, airport < here ? AIRPORT : undefined];
  return {
    origin,
    terminus,
    plannedOrigin,
    plannedTerminus,
    ...(isServed && { via: ahead, cameVia: behind }),
    ...(isPlanned && { plannedVia: ahead, plannedCameVia: behind }),
  };
}

/** The one station that passengers read beside a row. For a cancelled row it is that of the train that they look for. */
export function headingOf(call: Destinations & Visit, side: 'arrival' | 'departure'): string | undefined {
  if (call[side]?.cancelled) {
    return side === 'arrival'
      ? (call.plannedCameVia ?? call.plannedOrigin)
      : (call.plannedVia ?? call.plannedTerminus);
  }
  return side === 'arrival' ? (call.cameVia ?? call.origin) : (call.via ?? call.terminus);
}
