// Where passengers are told that a train comes from and goes to.
import type { Call, Plan, RowType } from './plan';

const AIRPORT = 'LEN';

export interface Ends {
  /** The first and last stations that passengers can use, so not those of a part that is cancelled. */
  readonly origin?: string;
  readonly terminus?: string;
}

/** A Ring Rail train runs from Helsinki to Helsinki, which tells a passenger nothing. */
export interface Via {
  readonly via?: string;
  readonly cameVia?: string;
}

interface Visit {
  readonly stationCode: string;
  readonly arrival?: { readonly commercialStop: boolean; readonly cancelled: boolean };
}

export function endsOf({ calls }: Plan): Ends {
  return { origin: endOf(calls, 'DEPARTURE'), terminus: endOf(calls.toReversed(), 'ARRIVAL') };
}

function endOf(calls: readonly Call[], type: RowType): string | undefined {
  const end =
    calls.find((call) => call[type]?.stop) ??
    calls.find((call) => call[type]?.cancelled === false) ??
    calls[0];
  return end?.stationCode;
}

/** At the call with this index. */
export function viaOf(
  { calls, origin, terminus }: Ends & { readonly calls: readonly Visit[] },
  here: number,
): Via {
  if (origin === AIRPORT || terminus === AIRPORT) return {};
  const airport = calls.findIndex(
    ({ stationCode, arrival }) => stationCode === AIRPORT && arrival?.commercialStop && !arrival.cancelled,
  );
  if (airport < 0 || airport === here) return {};
  return airport > here ? { via: AIRPORT } : { cameVia: AIRPORT };
}
