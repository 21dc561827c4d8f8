import { HOUR_MS } from '@kulkutie/basics';
import { getList } from './items';
import { restrictions, trackWork } from './notifications';
import type { Source } from './ports';
import { routeSets, trains } from './traffic';

const SIX_HOURS = 6 * HOUR_MS;
/** As Digitraffic itself asks infra-api. */
const INFRA_QUERY = 'duration=P10Y&propertyName=virallinenSijainti,lyhenne,tunniste,nimiEn,nimiSe';

const stations: Source<null> = {
  name: 'stations',
  everyMillis: SIX_HOURS,
  async poll(ports) {
    await ports.send('stations', await getList(ports, '/metadata/stations'));
    return { place: null };
  },
};

/** They have the stations' Swedish names, and the IDs by which notifications name stations. */
function infraApi(name: string, list: string): Source<null> {
  return {
    name,
    everyMillis: SIX_HOURS,
    optional: true,
    async poll({ get, send }) {
      await send('elements', await get(`/infra-api/0.8/${list}.json?${INFRA_QUERY}`));
      return { place: null };
    },
  };
}

export const SOURCES: readonly Source[] = [
  stations,
  infraApi('operating points', 'rautatieliikennepaikat'),
  infraApi('station parts', 'liikennepaikanosat'),
  trains,
  routeSets,
  trackWork,
  restrictions,
];
