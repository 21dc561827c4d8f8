import { readFileSync } from 'node:fs';
import type { Kind } from '@kulkutie/kinds';
import { factsOf, matchRules } from './index';
import { fileWith, rulesOf } from './rules.fixture';

type Event = [Kind, unknown];

const route = (fields: object = {}, commercialTrackId?: string): Event => [
  'routeset',
  {
    clientSystem: 'Esko',
    trainNumber: '5',
    routeType: 'T',
    routeStart: { stationInformation: { stationCode: 'LÄ' } },
    intermediateRouteSections: [{ sectionId: 'V002' }],
    routeEnd: { stationInformation: { stationCode: 'PSL', commercialTrackId } },
    ...fields,
  },
];
const locations = [{ operatingPointId: '1.2.246.586.1.39.119270' }];
const work: Event = ['trackwork', { state: 'ACTIVE', workParts: [{ locations }] }];
const restriction: Event = ['restriction', { state: 'SENT', limitation: 'SWITCH_LOCKED', locations }];
const change: Event = ['trackchange', { trainNumber: '5', stationCode: 'PSL' }];
const conflict: Event = ['conflict', { trainNumber: '5', stationCode: 'TPE' }];
const timetable: Event = ['timetable', { trainNumber: '7', timeTableRows: [{ stationShortCode: 'OL' }] }];
const station: Event = ['stations', { stationShortCode: 'OL' }];
const section: Event = ['elements', { station: 'TPE-LPÄ' }];

describe('the default rules', () => {
  const rules = rulesOf(readFileSync('config/routing.yaml', 'utf8'));

  it.each<[string, Event, string]>([
    ['a T route to a commercial track', route({}, '5'), 'all miku traveller liike'],
    ['a C route to a commercial track', route({ routeType: 'C' }, '5'), 'all miku traveller liike'],
    ['any other T route', route(), 'all traveller liike'],
    ['an S route', route({ routeType: 'S' }, '5'), 'all liike'],
    ['a track change', change, 'all miku traveller'],
    ['track work', work, 'all liike'],
    ['a restriction', restriction, 'all liike'],
    ['a conflict', conflict, 'all liike'],
    ['a timetable', timetable, 'all'],
  ])('send %s to the right destinations', (_, event, destinations) => {
    const matches = matchRules(rules, factsOf(...event));
    expect(matches.map(({ destination }) => destination).join(' ')).toBe(destinations);
  });
});

it.each<[string, Event, Event]>([
  ['kind: TrackChange', change, conflict],
  ['routeType: t', route(), change],
  ['clientSystem: esko', route(), route({ clientSystem: 'MIPRO' })],
  ['station: la\u0308', route(), change],
  ['station: OL', timetable, route()],
  ['station: [OL, KEM]', station, work],
  ['station: LPÄ', section, conflict],
  ['train: 00005', route(), route({ trainNumber: undefined })],
  ['train: 1-5', change, timetable],
  ['train: 7-100000', timetable, route({ trainNumber: '1E5' })],
  ['train: 1e5', route({ trainNumber: '1E5' }), route({ trainNumber: '100000' })],
  ['commercialTrack: true', route({}, '5'), route()],
  ['commercialTrack: false', route(), change],
  ['state: active', work, restriction],
  ['restrictionType: SWITCH_LOCKED', restriction, work],
  ['operatingPoint: 39.119270', work, route()],
  ['operatingPoint: x.x.xxx.LIVI.INFRA.39.119270', restriction, ['restriction', { locations: [{}] }]],
  ['{ train: 5, station: TPE }', conflict, change],
])('the rule "%s" takes one event and leaves another', (rule, taken, left) => {
  const rules = rulesOf(fileWith(rule));
  expect(matchRules(rules, factsOf(...taken))).toHaveLength(2);
  expect(matchRules(rules, factsOf(...left))).toHaveLength(1);
});

it('names the first rule that matches, by its name or its number', () => {
  const rules = rulesOf(fileWith('name: changes', 'kind: trackchange') + '      - {}');
  expect(matchRules(rules, factsOf(...change))[1]).toEqual({ destination: 'd', rule: 'changes' });
  expect(matchRules(rules, factsOf(...work))[1]).toEqual({ destination: 'd', rule: '2' });
});

it("takes a route set's station in the subject from its end", () => {
  expect(factsOf(...route())).toMatchObject({ station: 'PSL', train: '5' });
  expect(factsOf(...route({ routeEnd: { sectionId: '1' } })).station).toBeUndefined();
});
