import { digestOf, type DuplicateRule } from '../duplicate-rules';
import type { CheckedRouteSet } from './check-route-set';
import { type RouteSet, type Section, sectionsOf } from './route-set';

const TO_THE_SECOND = '2020-07-15T03:53:10'.length;
const UNDATED = '';

/** A route set repeats one that is equal in every field, or its twin: the same route, come in the other form. */
export const routeSetDuplicates: DuplicateRule<CheckedRouteSet> = {
  indexEntry(json) {
    const route = JSON.parse(json) as RouteSet;
    const data = [route.departureDate ?? UNDATED, ...pathsOf(route)].join();
    const alias = { key: twinKey(route, route.form), data };
    return { key: digestOf(json), version: 0, data: '', alias };
  },
  admit({ route, otherTimeStamp: timeStamp }, earlier) {
    const find = (reading: RouteSet): string | undefined => {
      const equal = earlier(digestOf(JSON.stringify(reading)));
      if (equal) return equal.id;
      const twin = earlier(twinKey(reading, reading.form ? undefined : 'digitraffic'));
      const [date, ...paths] = twin?.data.split(',') ?? [];
      const isSameRun = date === UNDATED || date === (reading.departureDate ?? date);
      return twin && isSameRun && pathsOf(reading).some((path) => paths.includes(path)) ? twin.id : undefined;
    };
    // Received an hour later, the same message would have had the other time stamp.
    const id = find(route) ?? (timeStamp && find({ ...route, timeStamp }));
    return id ? { status: 'duplicate', id } : { status: 'accepted', data: route };
  },
};

/** Its stream names the train. IDs, UIC codes and the system's spelling need not survive the way through Digitraffic. */
function twinKey({ routeType, timeStamp, routeEnd }: RouteSet, form: RouteSet['form']): string {
  return [form, routeType, timeStamp.slice(0, TO_THE_SECOND), nameOf(routeEnd)].join(' ');
}

/** The sections as Digitraffic may give them, which is also without the start. */
function pathsOf(route: RouteSet): string[] {
  const names = sectionsOf(route).map(nameOf);
  return (route.form ? [names] : [names, names.slice(1)]).map((path) => digestOf(path.join('\n')));
}

function nameOf({ sectionId, stationInformation: at }: Section): string {
  return [sectionId, at?.stationCode, at?.commercialTrackId].join('\t');
}
