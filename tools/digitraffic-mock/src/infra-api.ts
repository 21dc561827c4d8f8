// Infra-api's source is not public. This follows its clients: jyrimatti/rafiikka and tmfg/digitraffic-rail.
type Entry = Readonly<Record<string, unknown>>;
type List = Record<string, Entry[]>;

const PLACE = 'lyhenne nimi nimiEn nimiSe uicKoodi virallinenRatakmsijainti virallinenSijainti';
const FIELDS: Readonly<Record<string, string>> = {
  rautatieliikennepaikat: `${PLACE} tyyppi`,
  liikennepaikanosat: `${PLACE} liikennepaikka`,
  liikennepaikkavalit: 'alkuliikennepaikka loppuliikennepaikka ratakmvalit',
  elementit: 'nimi rautatieliikennepaikat',
  raiteet: 'kaupallinenNumero rautatieliikennepaikat tunnus',
  raideosuudet: 'kaukoOhjausTunnisteet turvalaiteNimi turvalaiteRaide',
  laiturit: 'kaupallinenNumero liikennepaikanOsa rautatieliikennepaikka tyyppi',
};
const REVISION = '/4711';

export function infraAnswer(
  lists: Readonly<Record<string, unknown>>,
  path: string,
  query: URLSearchParams,
): { status: number; headers?: Record<string, string>; text?: string } {
  const [, revision, name = ''] = /^\/infra-api\/0\.8(\/\d+)?\/(\w+)\.json$/.exec(path) ?? [];
  if (!lists[name]) return { status: 404 };
  const [keys, asked] = [[...query.keys()], query.get('propertyName')?.split(',')];
  const known = `tunniste ${FIELDS[name]}`.split(' ');
  if (keys.join() !== keys.toSorted().join() || asked?.some((field) => !known.includes(field)))
    return { status: 400 };
  if (!revision)
    return {
      status: 307,
      headers: { location: `/infra-api/0.8${REVISION}/${name}.json?${query.toString()}` },
    };
  const chosen = (entry: Entry): Entry =>
    Object.fromEntries(
      Object.entries(entry).filter(([field, value]) => value !== null && (asked?.includes(field) ?? true)),
    );
  const versions = (all: Entry[]): Entry[] => all.slice(0, query.has('time') ? 1 : undefined).map(chosen);
  const answer = Object.entries(lists[name] as List).map(([id, all]) => [id, versions(all)]);
  return { status: 200, text: JSON.stringify(Object.fromEntries(answer)) };
}

const oid = (short: string): string => `1.2.246.586.1.${short}`;

/** A list as infra-api gives it, from entries by their short IDs. */
export function infraList(entries: Readonly<Record<string, Entry>>): List {
  return Object.fromEntries(
    Object.entries(entries).map(([id, entry]) => [oid(id), [{ tunniste: oid(id), ...entry }]]),
  );
}

/** Made-up lists, with 100 entries for each station. Those past `codes` are called `Z7` and so on. */
export function nationalRegister(stations: number, codes: readonly string[] = []): Record<string, List> {
  const each = (count: number, kind: number, entry: (code: string, nth: number, at: number) => Entry): List =>
    infraList(
      Object.fromEntries(
        Array.from({ length: stations * count }, (_, index) => {
          const at = Math.floor(index / count);
          return [`${kind}.${900_000 + index}`, entry(codes[at] ?? `Z${at}`, (index % count) + 1, at)];
        }),
      ),
    );
  const point = (at: number): string => oid(`39.${900_000 + (at % stations)}`);
  return {
    rautatieliikennepaikat: each(1, 39, (lyhenne) => ({ lyhenne, nimi: lyhenne, tyyppi: 'liikennepaikka' })),
    liikennepaikkavalit: each(1, 40, (_, __, at) => ({
      alkuliikennepaikka: point(at),
      loppuliikennepaikka: point(at + 1),
    })),
    laiturit: each(3, 37, (_, nth, at) => ({
      kaupallinenNumero: `${nth}`,
      tyyppi: 'henkilo',
      rautatieliikennepaikka: point(at),
    })),
    elementit: each(25, 24, (code, nth, at) => ({
      nimi: `${code} V0${nth}`,
      rautatieliikennepaikat: [point(at)],
    })),
    raiteet: each(25, 44, (code, nth) => ({ tunnus: `${code} 0${nth}` })),
    raideosuudet: each(45, 45, (code, nth) => ({
      turvalaiteNimi: `Er${nth}`,
      turvalaiteRaide: `0${nth}`,
      kaukoOhjausTunnisteet: [{ kaukoOhjausPaikka: code, kaukoOhjausNimi: `${nth}A` }],
    })),
  };
}
