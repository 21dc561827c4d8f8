import { HOUR_MS, isoTime, isRecord, type Sent } from '@kulkutie/basics';
import { checkElement, type ElementKind, normaliseElementId, shortElementId } from '@kulkutie/kinds';
import type { PollPorts, Source } from './ports';

interface List {
  readonly name: string;
  readonly path: string;
  readonly kind: ElementKind;
  /** In alphabetical order, as infra-api asks. It refuses a field that it does not know. */
  readonly fields: string;
  readonly more?: string;
}

// prettier-ignore
const LISTS: readonly List[] = [
  { name: 'operating points', path: 'rautatieliikennepaikat', kind: 'operating-point', fields: 'lyhenne,nimi,nimiEn,nimiSe,tunniste,tyyppi,virallinenRatakmsijainti' },
  { name: 'station parts', path: 'liikennepaikanosat', kind: 'operating-point', fields: 'liikennepaikka,lyhenne,nimiEn,nimiSe,tunniste' },
  { name: 'line sections', path: 'liikennepaikkavalit', kind: 'section', fields: 'alkuliikennepaikka,loppuliikennepaikka,ratakmvalit,tunniste' },
  { name: 'platforms', path: 'laiturit', kind: 'platform', fields: 'kaupallinenNumero,liikennepaikanOsa,rautatieliikennepaikka,tunniste,tyyppi' },
  { name: 'switches', path: 'elementit', kind: 'switch', fields: 'nimi,rautatieliikennepaikat,tunniste', more: '&typeNames=vaihde' },
  { name: 'tracks', path: 'raiteet', kind: 'track', fields: 'kaupallinenNumero,rautatieliikennepaikat,tunniste,tunnus' },
  { name: 'track circuits', path: 'raideosuudet', kind: 'track-circuit', fields: 'kaukoOhjausTunnisteet,tunniste,turvalaiteNimi,turvalaiteRaide' },
];
/** Route sets share the connector's queue, so they wait behind no more entries than this. */
const AT_A_TIME = 250;

async function entriesOf({ get, now }: PollPorts, { path, kind, fields, more = '' }: List): Promise<Sent[]> {
  // One moment gives one version of each, and midnight is what infra-api caches.
  const midnight = `${isoTime(now).slice(0, 10)}T00:00:00Z`;
  const answer = await get(
    `/infra-api/0.8/${path}.json?propertyName=${fields}&time=${midnight}/${midnight}${more}`,
  );
  // An entry with every field empty would not tell its kind.
  const entries = Object.values(isRecord(answer) ? answer : {})
    .map((versions): unknown => (Array.isArray(versions) ? versions[0] : undefined))
    .flatMap((entry) => (isRecord(entry) ? { ...entry, kind } : []));
  // Sent as they are, entries that have lost a field would replace good ones.
  const faultOf = (entry: Sent): string | undefined => {
    const checked = checkElement(entry);
    return (checked.ok ? checked.warnings : checked.errors)[0]?.message;
  };
  if (entries.some((entry) => faultOf(entry) === undefined)) return entries;
  const cause = entries[0] ? faultOf(entries[0]) : `it starts with ${JSON.stringify(answer).slice(0, 60)}`;
  throw new Error(`${path}.json has no entry of the shape that we know: ${cause}`);
}

/** One source for each of infra-api's lists, so that one that fails stops no other. Its place is the IDs that it had. */
export function registerSources(): Source<string>[] {
  let turn: Promise<unknown> = Promise.resolve();
  return LISTS.map((list) => ({
    name: list.name,
    everyMillis: 6 * HOUR_MS,
    optional: true,
    async poll(ports, place) {
      const entries = await entriesOf(ports, list);
      const ids = new Set(
        entries.flatMap(({ tunniste }) => normaliseElementId(String(tunniste)) ?? []).map(shortElementId),
      );
      // With no station and no name, an entry matches nothing.
      const gone = (place ? place.split(' ') : []).flatMap((id) =>
        ids.has(id) ? [] : { id, kind: list.kind },
      );
      const all = [...entries, ...gone];
      const send = async (): Promise<void> => {
        for (let at = 0; at < all.length; at += AT_A_TIME)
          await ports.send('elements', all.slice(at, at + AT_A_TIME));
      };
      await (turn = turn.then(send, send));
      return { place: [...ids].join(' ') };
    },
  }));
}
