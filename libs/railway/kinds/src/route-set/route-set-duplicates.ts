import { digestOf, type DuplicateRule, type EarlierEvent, type FindEarlier } from '../duplicate-rules';
import type { CheckedRouteSet } from './check-route-set';
import { type RouteSet, type Section, sectionsOf } from './route-set';

const SECOND_MS = 1000;
const UNDATED = '';

/** A route set repeats one that is equal in every field, or its twin: the same route, come in the other form. */
export const routeSetDuplicates: DuplicateRule<CheckedRouteSet> = {
  indexEntry(json) {
    const route = JSON.parse(json) as RouteSet;
    const at = Date.parse(route.timeStamp);
    const data = [at, route.departureDate ?? UNDATED, ...pathsOf(route)].join();
    const alias = { key: twinKey(route, route.form, at), data };
    return { key: digestOf(json), version: 0, data: '', alias };
  },
  admit({ route, otherTimeStamp: timeStamp }, earlier) {
    const find = (reading: RouteSet): string | undefined =>
      earlier(digestOf(JSON.stringify(reading)))?.id ?? twinOf(reading, earlier)?.id;
    // Received an hour later, the same message would have had the other time stamp.
    const id = find(route) ?? (timeStamp && find({ ...route, timeStamp }));
    return id ? { status: 'duplicate', id } : { status: 'accepted', data: route };
  },
};

/** Digitraffic keeps whole seconds, and its database rounds, so its time may be in the second after the CTC system's. */
function twinOf(route: RouteSet, earlier: FindEarlier): EarlierEvent | undefined {
  const at = Date.parse(route.timeStamp);
  return [at, route.form ? at - SECOND_MS : at + SECOND_MS]
    .map((time) => earlier(twinKey(route, route.form ? undefined : 'digitraffic', time)))
    .find((twin) => {
      const [time, date, ...paths] = twin?.data.split(',') ?? [];
      const isSameRun = date === UNDATED || date === (route.departureDate ?? date);
      const isSameTime = Math.abs(Number(time) - at) < SECOND_MS;
      return isSameRun && isSameTime && pathsOf(route).some((path) => paths.includes(path));
    });
}

/** Its stream names the train. IDs, UIC codes and the system's spelling need not survive the way through Digitraffic. */
function twinKey({ routeType, routeEnd }: RouteSet, form: RouteSet['form'], at: number): string {
  return [form, routeType, Math.floor(at / SECOND_MS), nameOf(routeEnd)].join(' ');
}

/** The sections as Digitraffic may give them, which is also without the start. */
function pathsOf(route: RouteSet): string[] {
  const names = sectionsOf(route).map(nameOf);
  return (route.form ? [names] : [names, names.slice(1)]).map((path) => digestOf(path.join('\n')));
}

function nameOf({ sectionId, stationInformation: at }: Section): string {
  return [sectionId, at?.stationCode, at?.commercialTrackId].join('\t');
}
