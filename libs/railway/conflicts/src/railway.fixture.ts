import type {
  Element,
  ElementKind,
  IdentifierRange,
  Limitation,
  Location,
  Restriction,
  RouteSet,
  Section,
  TrackWork,
} from '@kulkutie/kinds';
import type { LearnedKind } from './learn';

export const oid = (short: string): string => `1.2.246.586.1.${short}`;
export const hour = (number: number): string => new Date(Date.UTC(2020, 6, 15, number)).toISOString();

export const element = (id: string, kind: ElementKind, station: string, name?: string): Element => ({
  id: oid(id),
  kind,
  station,
  name,
});

export const REGISTER = [
  element('39.1', 'operating-point', 'TPE', 'Tampere'),
  element('40.1', 'section', 'LPÄ-TPE'),
  element('24.41', 'switch', 'TPE', 'V0041'),
  element('24.60', 'switch', 'TPE', 'V0060'),
  element('24.70', 'switch', 'TPE', 'V0070'),
  element('44.8', 'track', 'TPE', '008'),
  element('44.9', 'track', 'TPE', '009'),
];

export const alone = (id = '24.41'): IdentifierRange => ({ elementId: oid(id), elementRanges: [] });
export const PAIR: IdentifierRange = {
  elementPairId1: oid('24.70'),
  elementPairId2: oid('24.60'),
  elementRanges: [],
};
export const AREA: IdentifierRange = {
  elementRanges: [
    { elementId1: oid('24.70'), elementId2: oid('24.60'), trackIds: [oid('44.8')], specifiers: [] },
  ],
};

export const atTampere = (...identifierRanges: IdentifierRange[]): Location => ({
  locationType: 'WORK',
  operatingPointId: oid('39.1'),
  identifierRanges,
});
export const WHOLE_SECTION: Location = {
  locationType: 'WORK',
  sectionBetweenOperatingPointsId: oid('40.1'),
  identifierRanges: [],
};

const COMMON = { version: 1, organization: 'Test', created: hour(0), modified: hour(0) };

export const work = (location: Location, more?: Partial<TrackWork>): TrackWork => ({
  id: '1.2.246.586.7.1.1',
  ...COMMON,
  state: 'ACTIVE',
  workParts: [{ partIndex: 1, advanceNotifications: [], locations: [location] }],
  ...more,
});

export const restriction = (
  limitation: Limitation,
  location: Location,
  more?: Partial<Restriction>,
): Restriction => ({
  id: '1.2.246.586.7.2.1',
  ...COMMON,
  state: 'SENT',
  limitation,
  startDate: hour(0),
  locations: [location],
  ...more,
});

/** Sections are written `STATION:ID:COMMERCIAL`, and any part can be empty. */
export function route(sections: string, more?: Partial<RouteSet>): RouteSet {
  const all = sections.split(' ').map((text): Section => {
    const [stationCode, sectionId, commercialTrackId] = text.split(':');
    return {
      ...(sectionId && { sectionId }),
      ...(stationCode && { stationInformation: { stationCode, commercialTrackId } }),
    };
  });
  return {
    timeStamp: hour(10),
    clientSystem: 'ESKO',
    trainNumber: '21',
    routeType: 'T',
    intermediateRouteSections: all.slice(0, -1),
    routeEnd: all.at(-1)!,
    ...more,
  };
}

export type Lesson = Element | TrackWork | Restriction;

export const kindOf = (lesson: Lesson): LearnedKind =>
  'kind' in lesson ? 'elements' : lesson.workParts ? 'trackwork' : 'restriction';
