// Frozen. Version 0.1.0 recorded only the ranges that it sent, so whom it told follows from how it matched.
// It shares no code with today's matcher: a fix there must not rewrite that history.
import type { Condition } from './conditions';
import type { Match } from './match-rules';
import type { Rules } from './rules';

interface OldSection {
  readonly stationInformation?: { readonly stationCode?: string; readonly commercialTrackId?: string };
}

type OldLocations = readonly { readonly operatingPointId?: string }[];

/** The fields that it read, of all its kinds. */
interface OldData extends Partial<
  Record<
    'trainNumber' | 'routeType' | 'stationCode' | 'stationShortCode' | 'station' | 'state' | 'limitation',
    string
  >
> {
  readonly clientSystem: string;
  readonly routeStart?: OldSection;
  readonly intermediateRouteSections: readonly OldSection[];
  readonly routeEnd: OldSection;
  readonly timeTableRows: readonly { readonly stationShortCode: string }[];
  readonly workParts?: readonly { readonly locations: OldLocations }[];
  readonly locations: OldLocations;
}

type OldFacts = Readonly<Record<string, string | boolean | readonly (string | undefined)[] | undefined>>;

export function matchRulesOf010(rules: Rules, kind: string, data: unknown): Match[] {
  const facts = { kind, ...oldFacts(kind, data as OldData) };
  const matches = rules.destinations.flatMap(({ name, rules: list }) => {
    const rule = list.find(({ conditions }) => conditions.every((condition) => held(condition, facts)));
    return rule ? { destination: name, rule: rule.name } : [];
  });
  return [{ destination: 'all', rule: 'built-in' }, ...matches];
}

function oldFacts(kind: string, data: OldData): OldFacts {
  const train = data.trainNumber;
  switch (kind) {
    case 'routeset': {
      const places = [data.routeStart, ...data.intermediateRouteSections, data.routeEnd].map(
        (section) => section?.stationInformation,
      );
      return {
        train,
        station: places.map((place) => place?.stationCode),
        routeType: data.routeType,
        clientSystem: data.clientSystem.toUpperCase(),
        commercialTrack: places.some((place) => place?.commercialTrackId !== undefined),
      };
    }
    case 'timetable':
      return { train, station: data.timeTableRows.map((row) => row.stationShortCode) };
    case 'trackchange':
    case 'conflict':
      return { train, station: [data.stationCode] };
    case 'stations':
      return { station: [data.stationShortCode] };
    case 'elements':
      return { station: data.station?.split('-') };
    case 'trackwork':
    case 'restriction': {
      const locations = data.workParts?.flatMap((part) => part.locations) ?? data.locations;
      const operatingPoint = locations.map((location) => location.operatingPointId);
      return { state: data.state, restrictionType: data.limitation, operatingPoint };
    }
    default:
      return {};
  }
}

function held({ key, values, ranges }: Condition, facts: OldFacts): boolean {
  const fact = facts[key];
  if (typeof fact === 'object') return fact.some((one) => one !== undefined && values.has(one));
  if (fact === undefined) return false;
  const number = /^\d+$/.test(String(fact)) ? Number(fact) : NaN;
  return values.has(String(fact)) || ranges.some(([low, high]) => number >= low && number <= high);
}
