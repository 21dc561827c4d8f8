import type { DigitrafficRouteSet } from '@kulkutie/api-types';
import { type RouteSet, sectionsOf } from '@kulkutie/kinds';
import { requireRuns, requireSpan } from '../archived';
import { keys } from '../keys';
import { dataOf, EARLIEST, type EventRow, type View } from '../view';

/** `version` is the route set's number among the log's route sets, so a rebuild gives the same. */
export interface VersionedRouteSet {
  readonly version: number;
  readonly route: RouteSet;
}

/** Those with a higher `version`, the lowest first. */
export interface VersionPage {
  readonly version: number;
  readonly limit: number;
}

type Row = Pick<EventRow, 'data'> & { readonly version: number };

const versioned = (row: Row): VersionedRouteSet => ({ version: row.version, route: dataOf(row) });

export function newestRouteSetVersion(view: View): number {
  // Times need not grow with the log, so the route sets after the latest in time are tried too.
  const latest = view.latest(keys.kind('routeset'))?.version ?? 0;
  const sql = `SELECT max(version) AS version FROM events
    WHERE kind = 'routeset' AND version BETWEEN @latest AND @until AND recorded <= @asOf`;
  const until = view.isPast ? latest + 1000 : Number.MAX_SAFE_INTEGER;
  return view.one<{ version: number | null }>(sql, { latest, until })?.version ?? 0;
}

export function routeSetsAfter(view: View, { version, limit }: VersionPage): VersionedRouteSet[] {
  const sql = `SELECT version, data FROM events
    WHERE kind = 'routeset' AND version > @version AND version <= @newest AND recorded <= @asOf
    ORDER BY version LIMIT @limit`;
  const rows = view.all<Row>(sql, { version, limit, newest: newestRouteSetVersion(view) });
  // A client that polls must not miss any unawares. One that begins gets what the log has.
  if (version > 0 && rows.some((row, nth) => row.version !== version + 1 + nth))
    requireSpan(view, { from: EARLIEST });
  return rows.map(versioned);
}

export function routeSetsOfTrain(
  view: View,
  date: string,
  train: string,
  page: VersionPage,
): VersionedRouteSet[] {
  requireRuns(view, date, date, train);
  return routeSetsUnder(view, keys.train(train, date, 'routeset'), page);
}

export function routeSetsOfStation(
  view: View,
  station: string,
  date: string,
  page: VersionPage,
): VersionedRouteSet[] {
  requireRuns(view, date, date);
  return routeSetsUnder(view, keys.stationDay(station, date), page);
}

function routeSetsUnder(view: View, key: string, { version, limit }: VersionPage): VersionedRouteSet[] {
  // The marks are sorted alone, so that only the page's own events are read.
  const sql = `SELECT version, data FROM events
    WHERE seq IN (SELECT seq FROM marks WHERE key = @key AND recorded <= @asOf AND seq > @after)
      AND +kind = 'routeset' ORDER BY seq LIMIT @limit`;
  const last = `SELECT seq FROM events WHERE kind = 'routeset' AND version <= @version ORDER BY version DESC LIMIT 1`;
  const after = view.one<{ seq: number }>(last, { version })?.seq ?? 0;
  return view.all<Row>(sql, { key, after, limit }).map(versioned);
}

/** As there, what is absent is left out, and the message ID is text. */
export function inDigitrafficForm({ version, route }: VersionedRouteSet): DigitrafficRouteSet {
  return {
    version,
    messageTime: route.timeStamp,
    trainNumber: route.trainNumber,
    departureDate: route.departureDate,
    routeType: route.routeType,
    clientSystem: route.clientSystem,
    messageId: route.messageId?.toString(),
    routesections: sectionsOf(route).map(({ sectionId, stationInformation }) => ({
      sectionId,
      stationCode: stationInformation?.stationCode,
      commercialTrackId: stationInformation?.commercialTrackId,
    })),
  };
}
