import {
  isBlank,
  isRecord,
  isStationCode,
  normaliseStationCode,
  type Sent,
  textOf,
  words,
} from '@kulkutie/basics';
import type { ElementKind } from './element';
import { kindOfElementId, normaliseElementId } from './element-id';
import { stationBefore } from './element-name';

const listIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const codeOf = (sent: unknown): string | undefined =>
  [normaliseStationCode(textOf(sent) ?? '')].find(isStationCode);
const unlessEmpty = (list: unknown[]): unknown[] | undefined => (list.length > 0 ? list : undefined);

/** Platforms and track circuits have no class number that we know of. */
function kindOf(raw: Sent): ElementKind | undefined {
  const has = (...fields: string[]): boolean => fields.some((field) => field in raw);
  const byClass = kindOfElementId(normaliseElementId(textOf(raw.tunniste) ?? '') ?? '');
  if (byClass) return byClass;
  if (has('turvalaiteNimi', 'turvalaiteRaide', 'kaukoOhjausTunnisteet')) return 'track-circuit';
  return has('kaupallinenNumero', 'liikennepaikanOsa', 'rautatieliikennepaikka') ? 'platform' : undefined;
}

function operatingPoint({ lyhenne, nimi, nimiSe, nimiEn, tyyppi, liikennepaikka, ...raw }: Sent): Sent {
  const at = raw.virallinenRatakmsijainti;
  // Halts and line switches lie within a section, and the others end one.
  const isOnLine = (tyyppi === 'seisake' || tyyppi === 'linjavaihde') && isRecord(at);
  return {
    station: codeOf(lyhenne),
    name: nimi,
    nameSv: nimiSe,
    nameEn: nimiEn,
    partOf: liikennepaikka,
    kilometres: isOnLine ? [{ ratanumero: at.ratanumero, alku: at, loppu: at }] : undefined,
  };
}

/** Its name starts with its station, which may be a part of the operating point that it lists. */
function named(name: unknown, raw: Sent): Sent {
  const station = stationBefore(textOf(name) ?? '');
  return { name, station, partOf: station ? undefined : listIn(raw.rautatieliikennepaikat)[0] };
}

function trackCircuit(raw: Sent): Sent {
  const aliases = listIn(raw.kaukoOhjausTunnisteet)
    .filter(isRecord)
    .filter(({ kaukoOhjausNimi }) => !isBlank(kaukoOhjausNimi))
    .map((one) => words(codeOf(one.kaukoOhjausPaikka), textOf(one.kaukoOhjausNimi)));
  const withStation = [...aliases, raw.turvalaiteRaide, raw.turvalaiteNimi].find((name) =>
    stationBefore(textOf(name) ?? ''),
  );
  return {
    ...named(withStation, raw),
    name: raw.turvalaiteNimi ?? aliases[0],
    track: raw.turvalaiteRaide,
    aliases: unlessEmpty(aliases),
  };
}

function fieldsOf(kind: unknown, raw: Sent): Sent {
  switch (kind) {
    case 'operating-point':
      return operatingPoint(raw);
    case 'section':
      return {
        ends: unlessEmpty([raw.alkuliikennepaikka, raw.loppuliikennepaikka].filter((id) => !isBlank(id))),
        kilometres: unlessEmpty(listIn(raw.ratakmvalit)),
      };
    case 'track':
      return { ...named(raw.tunnus, raw), commercialTrack: raw.kaupallinenNumero };
    case 'track-circuit':
      return trackCircuit(raw);
    case 'platform':
      return {
        // With no name, one that is not for passengers is never listed.
        name: (raw.tyyppi ?? 'henkilo') === 'henkilo' ? raw.kaupallinenNumero : undefined,
        partOf: raw.liikennepaikanOsa ?? raw.rautatieliikennepaikka,
      };
    default:
      return named(raw.nimi, raw);
  }
}

/** An entry of one of infra-api's lists, under our field names. Anything else is left as it is. */
export function fromInfraApi(raw: Sent): Sent {
  if (!('tunniste' in raw)) return raw;
  const kind = raw.kind ?? kindOf(raw);
  return { id: raw.tunniste, kind, ...fieldsOf(kind, raw), ...raw };
}
