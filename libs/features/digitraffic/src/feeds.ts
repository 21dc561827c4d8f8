import { HOUR_MS } from '@kulkutie/basics';
import { DIGITRAFFIC_FEEDS, type DigitrafficFeed } from '@kulkutie/settings';
import { getList } from './items';
import { olderTrackWork, restrictions, trackWork } from './notifications';
import type { Source } from './ports';
import { registerSources } from './register';
import { routeSets, trains } from './traffic';

const stations: Source<null> = {
  name: 'stations',
  everyMillis: 6 * HOUR_MS,
  async poll(ports) {
    await ports.send('stations', await getList(ports, '/metadata/stations'));
    return { place: null };
  },
};

export function sourcesOf(feeds: readonly DigitrafficFeed[] = DIGITRAFFIC_FEEDS): Source[] {
  const sources: Record<DigitrafficFeed, Source[]> = {
    stations: [stations],
    register: registerSources(),
    trains: [trains],
    routesets: [routeSets],
    notifications: [trackWork, restrictions, olderTrackWork()],
  };
  return [...new Set(feeds)].flatMap((feed) => sources[feed]);
}
