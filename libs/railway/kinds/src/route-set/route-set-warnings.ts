import {
  DAY_MS,
  type Fault,
  fault,
  helsinkiDay,
  isClockAhead,
  passengerTrack,
  pathOf,
  quote,
} from '@kulkutie/basics';
import { registerWarnings, type StationMention } from '../station/register-warnings';
import type { StationRegister } from '../station/station';
import { type RouteSet, sectionsOf } from './route-set';

const MAX_TRACK_LENGTH = 3;
/** A clock that was never set counts from 1970, or from 1900 or 1980. */
const FIRST_CREDIBLE_STAMP = Date.UTC(1990, 0);
/** A route can be set on the eve of a run, and a slow freight train is under way for two nights. */
const [DAYS_BEFORE_RUN, DAYS_AFTER_RUN] = [1, 2];

export function ambiguousTimeWarning(route: RouteSet): Fault {
  const complaint = `has no zone and falls in the hour that autumn repeats; it was read as ${route.timeStamp}`;
  return fault('AMBIGUOUS_TIME', 'timeStamp', complaint);
}

/** A stamp that is merely old is no fault, as history can be fed in. */
export function timeWarnings({ timeStamp, departureDate }: RouteSet, receivedAt: number): Fault[] {
  const at = Date.parse(timeStamp);
  if (at < FIRST_CREDIBLE_STAMP) {
    return [fault('DATE_MISMATCH', 'timeStamp', `is ${timeStamp}, as from a clock that was never set`)];
  }
  const warnings: Fault[] = [];
  if (isClockAhead(at, receivedAt)) {
    const complaint = `is ${timeStamp}, over 2 minutes after the message was received; check the sender's clock and zone`;
    warnings.push(fault('CLOCK_AHEAD', 'timeStamp', complaint));
  }
  const days = departureDate ? (Date.parse(helsinkiDay(at)) - Date.parse(departureDate)) / DAY_MS : 0;
  if (days < -DAYS_BEFORE_RUN || days > DAYS_AFTER_RUN) {
    const complaint = `is ${departureDate}, but the route was set on ${helsinkiDay(at)}`;
    warnings.push(fault('DATE_MISMATCH', 'departureDate', complaint));
  }
  return warnings;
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
      const complaint = `is ${quote(track)}, longer than the ${MAX_TRACK_LENGTH} characters of the specification; passengers are not shown it`;
      warnings.push(fault('LONG_TRACK_ID', field('commercialTrackId'), complaint));
    } else if (track !== '' && passengerTrack(track) === undefined) {
      const complaint = `is ${quote(track)}, which is no passenger track; passengers are not shown it`;
      warnings.push(fault('NOT_PASSENGER_TRACK', field('commercialTrackId'), complaint));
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
