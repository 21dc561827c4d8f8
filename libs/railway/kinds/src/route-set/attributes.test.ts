import { decodePayload } from '../decode-payload';
import { checkRouteSet } from './check-route-set';

function check(text) {
  const [{ shape, format }] = decodePayload('routeset', Buffer.from(text));
  const context = { receivedAt: Date.parse('2026-03-02T08:00:00Z'), stations: new Map() };
  const { value, errors = [], warnings } = checkRouteSet(shape, format === 'digitraffic', context);
  return {
    end: value?.route.routeEnd,
    faults: [...errors, ...warnings].map(({ code, field }) => `${code} ${field}`),
  };
}

const HEAD = { MessageID: 1, TimeStamp: '2026-03-02T08:00:00Z', ClientSystem: 'ESKO', RouteType: 'S' };
const elements = (fields) =>
  Object.entries(fields)
    .map(([name, text]) => `<${name}>${text}</${name}>`)
    .join('');
const xml = (station) =>
  `<RouteSetMessage xmlns="urn:x">${elements(HEAD)}<RouteStart SectionID="A"/><RouteEnd>${station}</RouteEnd></RouteSetMessage>`;
const json = (StationInformation) =>
  JSON.stringify({ ...HEAD, RouteStart: { SectionID: 'A' }, RouteEnd: { StationInformation } });
const PASILA = { StationCode: 'PSL', StationUICCode: '10' };

it.each([
  xml(`<StationInformation CommercialTrackID="6">${elements(PASILA)}</StationInformation>`),
  xml(
    '<SectionID i:nil="true"/><StationInformation StationCode="PSL" StationUICCode="10" CommercialTrackID="6"> </StationInformation>',
  ),
  json({ '@_StationCode': 'PSL', '@_StationUICCode': 10, '@_CommercialTrackID': 6 }),
  json({ $: { CommercialTrackID: '6' }, ...PASILA }),
])('reads a field that is an attribute: %#', (text) => {
  const stationInformation = { stationCode: 'PSL', stationUICCode: '10', commercialTrackId: '6' };
  expect(check(text)).toEqual({ end: { stationInformation }, faults: [] });
});

it.each([
  ['Track="6"', '', 'UNKNOWN_FIELD routeEnd.stationInformation.Track'],
  ['', '<CommercialTrackID value="6"/>', 'UNKNOWN_FIELD routeEnd.stationInformation.commercialTrackId.value'],
  [
    'CommercialTrackID="6"',
    '<CommercialTrackID>5</CommercialTrackID>',
    'INVALID_FIELD routeEnd.stationInformation.commercialTrackId',
  ],
])('tells of %s%s', (attribute, element, fault) => {
  const station = `<StationInformation ${attribute}>${elements(PASILA)}${element}</StationInformation>`;
  expect(check(xml(station)).faults).toEqual([fault]);
});

it("names the unknown fields of Digitraffic's form", () => {
  const routesections = [{ sectionId: 'A', stationCode: 'PSL', commercialTrack: '6' }];
  const route = {
    version: 1,
    messageTime: HEAD.TimeStamp,
    clientSystem: 'ESKO',
    routeType: 'S',
    train: 27,
    routesections,
  };
  expect(check(JSON.stringify(route)).faults).toEqual([
    'UNKNOWN_FIELD train',
    'UNKNOWN_FIELD routesections[0].commercialTrack',
  ]);
});
