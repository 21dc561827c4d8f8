import { addDays, helsinkiDay, HOUR_MS } from '@kulkutie/basics';
import { getList, highestVersion } from './items';
import type { Source } from './ports';

/** Digitraffic gives at most this many. Of trains, it then leaves out the last version's. */
const FULL_PAGE = 2500;

interface TrainsPlace {
  readonly version?: number;
  /** The last day that has been fetched whole. */
  readonly lastDay: string;
  /** Changes have been followed from `version`, which from then on only rises. */
  readonly following?: true;
}

export const trains: Source<TrainsPlace> = {
  name: 'trains',
  everyMillis: 4000,
  live: true,
  async poll(ports, place) {
    const today = helsinkiDay(ports.now);
    const tomorrow = addDays(today, 1);
    if (!place || place.lastDay < tomorrow) {
      const day = place && place.lastDay >= today ? tomorrow : today;
      const all = await getList(ports, `/trains/${day}`);
      // At the first start, versions are followed from where the older answer ends, as it may come from a cache.
      const known = [place?.version, place?.following ? undefined : highestVersion(all)].filter(
        (each) => each !== undefined,
      );
      await ports.send('timetable', all);
      return {
        place: { ...place, lastDay: day, version: known.length > 0 ? Math.min(...known) : undefined },
        more: true,
      };
    }
    const { version } = place;
    const changed = await getList(ports, version === undefined ? '/trains' : `/trains?version=${version}`);
    const next = Math.max(version ?? 0, highestVersion(changed) ?? 0);
    // A later day is fetched whole when it becomes tomorrow. That answer may be cached, so its changes pass an hour before.
    const horizon = addDays(helsinkiDay(ports.now + HOUR_MS), 1);
    const isLater = (date: unknown): boolean =>
      typeof date === 'string' && /^\d{4}-/.test(date) && date > horizon;
    await ports.send(
      'timetable',
      changed.filter(({ departureDate }) => !isLater(departureDate)),
    );
    return {
      place: { ...place, version: next, following: true },
      more: changed.length > FULL_PAGE / 2 && next !== version,
    };
  },
};

export const routeSets: Source<number> = {
  name: 'route sets',
  everyMillis: 3000,
  live: true,
  async poll(ports, version) {
    // Routes from before the first start are old news. The timetables already have the tracks that they led to.
    if (version === undefined) return { place: highestVersion(await getList(ports, '/routesets')) ?? 0 };
    const routes = await getList(ports, `/routesets?version=${version}`);
    const highest = Math.max(version, highestVersion(routes) ?? 0);
    await ports.send('routeset', routes);
    const more = routes.length >= FULL_PAGE && highest > version;
    // A full page may end in the middle of a version.
    return { place: more ? Math.max(highest - 1, version + 1) : highest, more };
  },
};
