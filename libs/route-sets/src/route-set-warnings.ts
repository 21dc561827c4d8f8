import { type Fault, fault, pathOf, printable, quote } from '@kulkutie/faults';
import { registerWarnings, type StationMention, type StationRegister } from '@kulkutie/stations';
import { type RouteSet, sectionsOf } from './route-set';
import type { RouteSetShape } from './route-set-shape';

const MAX_TRACK_LENGTH = 3;

/** A misspelt name would otherwise lose its field in silence. */
export function unknownFieldWarnings(shape: RouteSetShape): Fault[] {
  return (shape.unknownFields ?? []).map((path) =>
    fault('UNKNOWN_FIELD', printable(path), 'is not a field of a route set, and was left out'),
  );
}

export function ambiguousTimeWarning(route: RouteSet): Fault {
  const complaint = `has no zone and falls in the hour that autumn repeats; it was read as ${route.timeStamp}`;
  return fault('AMBIGUOUS_TIME', 'timeStamp', complaint);
}

/** What is odd about a route set that passes. */
export function routeWarnings(route: RouteSet, stations: StationRegister): Fault[] {
  const warnings: Fault[] = [];
  if (route.routeType === 'T' && route.trainNumber === undefined) {
    warnings.push(
      fault('NO_TRAIN_NUMBER', 'trainNumber', 'is missing, so this train route can change no track'),
    );
  }
  const mentions: StationMention[] = [];
  sectionsOf(route).forEach(({ stationInformation: station }, index) => {
    if (!station) return;
    const field = (name: string): string => `${sectionPath(route, index)}.stationInformation.${name}`;
    const track = station.commercialTrackId ?? '';
    if (track.length > MAX_TRACK_LENGTH) {
      const complaint = `is ${quote(track)}, longer than the ${MAX_TRACK_LENGTH} characters of the specification`;
      warnings.push(fault('LONG_TRACK_ID', field('commercialTrackId'), complaint));
    }
    mentions.push({
      code: station.stationCode,
      uicCode: station.stationUICCode === undefined ? undefined : Number(station.stationUICCode),
      fields: () => ({ code: field('stationCode'), uicCode: field('stationUICCode') }),
    });
  });
  return [...warnings, ...registerWarnings(mentions, stations)];
}

function sectionPath(route: RouteSet, index: number): string {
  const between = route.routeStart ? index - 1 : index;
  if (between < 0) return 'routeStart';
  return between < route.intermediateRouteSections.length
    ? pathOf('intermediateRouteSections', between)
    : 'routeEnd';
}
