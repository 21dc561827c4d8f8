import type { EventKind } from '@kulkutie/api-types';
import { helsinkiText } from '@kulkutie/basics';
import { explain, type Judgement } from '@kulkutie/calls';
import type { Deliveries, Rejection, RulesApplied, SetAside } from '@kulkutie/contracts';
import {
  type Conflict,
  type Element,
  type LoggedNotification,
  notificationNumber,
  type PassengerLists,
  type RouteSet,
  type Section,
  type Station,
  type Timetable,
  type TrackChange,
} from '@kulkutie/kinds';

const ROUTE_TYPES = { T: 'Train route', S: 'Shunting route', C: 'Cancelled route' } as const;
const FIELDS_NAMED = 4;

/** An event in one line of English. Times in it are Helsinki's. */
export function summaryOf(kind: EventKind, data: unknown): string {
  switch (kind) {
    case 'routeset':
      return routeSummary(data as RouteSet);
    case 'timetable': {
      const { trainNumber, departureDate, version, cancelled, latest } = data as Timetable;
      const old = latest === false ? '. A newer version had already come, so this one is ignored.' : '';
      return `Timetable of train ${trainNumber} on ${departureDate}, version ${version}${cancelled ? ', cancelled' : ''}${old}`;
    }
    case 'trackchange':
      return changeSummary(data as TrackChange);
    case 'judgement':
      return judgementSummary(data as Judgement);
    case 'conflict':
      return `${(data as Conflict).severity}: ${(data as Conflict).text}`;
    case 'trackwork':
    case 'restriction':
      return notificationSummary(data as LoggedNotification);
    case 'stations':
      return `Station ${(data as Station).stationShortCode}, ${(data as Station).stationName}`;
    case 'elements': {
      const { kind: what, station, name, id } = data as Element;
      return words('Element:', what, station, name ?? id);
    }
    case 'rejection':
      return rejectionSummary(data as Rejection);
    case 'rules':
      return `Routing rules, version ${(data as RulesApplied).version}`;
    case 'settings': {
      const { passengerCategories, emptyTrainTypes } = data as PassengerLists;
      return `Passenger categories: ${passengerCategories.join(', ') || 'none'}. Empty train types: ${emptyTrainTypes.join(', ') || 'none'}`;
    }
    case 'setaside':
      return `Set aside by ${(data as SetAside).service}: ${(data as SetAside).error}`;
    case 'deliveries':
      return `Routing has dealt with the log up to event ${(data as Deliveries).through.id}`;
    case 'unknown':
      return 'An event of a type that this version does not know';
  }
}

function routeSummary(route: RouteSet): string {
  return words(
    ROUTE_TYPES[route.routeType],
    route.messageId?.toString(),
    `from ${route.clientSystem}`,
    route.trainNumber && `for ${route.routeType === 'S' ? 'unit' : 'train'} ${route.trainNumber}`,
    `at ${helsinkiText(route.timeStamp)}:`,
    route.routeStart && sectionName(route.routeStart),
    `to ${sectionName(route.routeEnd)}`,
  );
}

function sectionName({ sectionId, stationInformation: station }: Section): string {
  return words(
    station?.stationCode,
    sectionId,
    station?.commercialTrackId && `(track ${station.commercialTrackId})`,
  );
}

function changeSummary(change: TrackChange): string {
  const rows = change.appliesTo.join(' and ').toLowerCase();
  const tracks = `shown before: ${change.previousTrack ?? 'none'}, planned: ${change.plannedTrack ?? 'none'}`;
  const cause = change.source === 'TIMETABLE' ? ' by a new timetable' : '';
  return `${change.change}${cause}: train ${change.trainNumber} at ${change.stationCode}, ${rows}, track ${change.track} (${tracks})`;
}

function judgementSummary({ stations, waited, routeType, timetableVersion }: Judgement): string {
  const sentences = stations.map((station) => {
    const outcome =
      { NOTHING: 'no change', WAITING: 'no change yet' }[station.outcome as string] ?? station.outcome;
    return `${station.stationCode}: ${outcome}. ${explain(station)}`;
  });
  if (routeType === undefined) {
    return words(
      `Timetable version ${timetableVersion} ${stations.length > 0 ? 'gives other tracks.' : 'moves no track.'}`,
      ...sentences,
    );
  }
  return words(waited && 'Judged when the timetable came.', ...sentences);
}

function notificationSummary({ id, version, state, limitation, change }: LoggedNotification): string {
  const fields = change.differences.map(({ field }) => field);
  const more = fields.length + (change.moreDifferences ?? 0) - FIELDS_NAMED;
  const changed = `${fields.slice(0, FIELDS_NAMED).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
  return words(
    `${notificationNumber(id)} version ${version}: ${state}${limitation ? `, ${limitation}` : ''}.`,
    !change.latest && 'It came late, and is not the latest.',
    fields.length > 0 && `Changed from version ${change.previousVersion}: ${changed}`,
  );
}

function rejectionSummary({ kind, errors, about }: Rejection): string {
  const more = errors.length > 1 && `(and ${errors.length - 1} more)`;
  const what = words(
    'Rejected',
    kind,
    about?.messageId,
    about?.trainNumber && `for train ${about.trainNumber}`,
  );
  return words(`${what}:`, errors[0]?.message, more);
}

function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}
