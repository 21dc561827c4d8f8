import { checkItem } from './check-item';
import { decodePayload } from './decode-payload';
import { CONTEXT, example } from './examples.fixture';

function read(kind, payload) {
  const bytes = Buffer.from(typeof payload === 'string' ? payload : JSON.stringify(payload));
  return decodePayload(kind, bytes).map((item) => {
    if (item.faults) return { errors: item.faults.map(({ code }) => code) };
    const checked = checkItem(kind, item, CONTEXT);
    const warnings = checked.warnings.map(({ code }) => code);
    return checked.ok
      ? { data: checked.value.data, warnings }
      : { errors: checked.errors.map(({ message }) => message) };
  });
}

const ROUTE = JSON.parse(example('route-set.json'));
const TRAIN = JSON.parse(example('timetable.json'));
const [A, B] = [{ sectionId: 'A' }, { sectionId: 'B' }];
const route = (more) => ({ ...ROUTE, intermediateRouteSections: undefined, ...more });
const xml = (inside) =>
  `<s:Envelope xmlns:s="s" xmlns:r="r"><s:Body><r:RouteSetMessage><r:MessageID>1</r:MessageID>
  <TimeStamp>2026-03-02T06:00:00Z</TimeStamp><ClientSystem>E</ClientSystem><RouteType>S</RouteType>
  <RouteStart><SectionID>S</SectionID></RouteStart>${inside}<RouteEnd><SectionID>E</SectionID></RouteEnd>
  </r:RouteSetMessage></s:Body></s:Envelope>`;

describe.each(['latin1', 'windows-1252'])('UTF-8 that was read as %s and saved again', (charset) => {
  const windows = {
    '\x84': '„',
    '\x85': '…',
    '\x96': '–',
    '\x83': 'ƒ',
    '\x80': '€',
    '\x93': '“',
    '\x88': 'ˆ',
  };
  const garble = (text) =>
    Buffer.from(text)
      .toString('latin1')
      .replace(/[\x80-\x9f]/g, (char) => (charset === 'latin1' ? char : (windows[char] ?? char)));

  it.each([
    ['routeset', JSON.stringify(ROUTE).replaceAll('PSL', 'käp'), 'stationCode'],
    ['routeset', example('route-set.xml').replaceAll('PSL', 'ÅY'), 'stationCode'],
    ['timetable', JSON.stringify(TRAIN).replaceAll('PSL', 'KÄP'), 'stationShortCode'],
    ['stations', '{"stationShortCode": "KÖ", "stationName": "A"}', 'stationShortCode'],
    ['elements', 'id;kind;station;name\n1.2.246.586.1.24.1;switch;LPÄ;V1', 'station'],
  ])('has its station code refused, with the cause, in %s %#', (kind, text, field) => {
    const [item] = decodePayload(kind, Buffer.from(garble(text)));
    const [error] = checkItem(kind, item, CONTEXT).errors;
    expect(error.message).toMatch(new RegExp(`${field} is ".*", which looks like UTF-8 encoded twice`));
  });
});

describe('sections in wrappers', () => {
  const items = (name) => ['A', 'B'].map((id) => `<${name}><SectionID>${id}</SectionID></${name}>`).join('');

  it.each([
    [
      xml(`<IntermediateRouteSections>${items('IntermediateRouteSection')}</IntermediateRouteSections>`),
      [A, B],
    ],
    [xml(`<r:IntermediateRouteSection>${items('r:item')}</r:IntermediateRouteSection>`), [A, B]],
    [xml(`<IntermediateRouteSectionList>${items('Section')}</IntermediateRouteSectionList>`), [A, B]],
    [xml(`<Sections>${items('IntermediateRouteSection')}</Sections>`), [A, B]],
    [xml('<IntermediateRouteSections/>'), []],
    [route({ intermediateRouteSections: { intermediateRouteSection: A } }), [A]],
    [route({ intermediateRouteSections: { $id: '2', $values: [A, B] } }), [A, B]],
    [route({ intermediateRouteSections: [{ section: A }, { section: B }] }), [A, B]],
    [route({ 'r:IntermediateRouteSections': [{ 'r:Item': [{ 'r:SectionID': ['A'] }] }] }), [A]],
    [
      route({ IntermediateRouteSection: { '@xmlns': 'urn:x', SectionID: { '#text': 'A', '@type': 's' } } }),
      [A],
    ],
    [route({ intermediateRouteSections: {} }), []],
    [route({ intermediateRouteSections: { '@xsi:nil': 'true' } }), []],
  ])('are read %#', (payload, intermediateRouteSections) => {
    expect(read('routeset', payload)).toMatchObject([{ data: { intermediateRouteSections }, warnings: [] }]);
  });

  it('are refused where their order is lost, or where the end is two', () => {
    const mixed = xml(`<IntermediateRouteSections>${items('a')}${items('b')}</IntermediateRouteSections>`);
    expect(read('routeset', mixed)[0].errors).toEqual([
      expect.stringContaining('intermediateRouteSections[0]'),
    ]);
    expect(read('routeset', route({ routeEnd: { section: [A, B] } }))[0].errors).toEqual([
      'routeEnd is a list; it must be one section',
    ]);
  });
});

describe('an envelope', () => {
  const restriction = JSON.parse(example('restriction.json'));
  const allLists = (value) =>
    typeof value === 'object'
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, [item].flat().map(allLists)]))
      : String(value);
  const element = { id: '1.2.246.586.1.24.1', kind: 'switch' };

  it.each([
    ['routeset', { Envelope: { Header: { MessageID: 'x' }, Body: { 'r:RouteSetMessage': ROUTE } } }, [ROUTE]],
    ['routeset', { RouteSetMessages: { RouteSetMessage: [ROUTE, {}, ROUTE] } }, [ROUTE, {}, ROUTE]],
    ['routeset', { ...ROUTE, routeEnd: { Section: ROUTE.routeEnd } }, [ROUTE]],
    ['routeset', { RouteSetMessage: { $: { xmlns: 'x' }, ...allLists(ROUTE) } }, [ROUTE]],
    ['timetable', { count: 2, trains: [TRAIN, TRAIN] }, [TRAIN, TRAIN]],
    ['timetable', { ...TRAIN, timeTableRows: { timeTableRow: TRAIN.timeTableRows } }, [TRAIN]],
    ['elements', { elements: [element] }, [element]],
    ['restriction', { data: { ...restriction, kohteet: { kohde: restriction.kohteet } } }, [restriction]],
  ])('is taken off a %s %#', (kind, wrapped, plain) => {
    expect(read(kind, wrapped)).toEqual(read(kind, plain));
    expect(read(kind, wrapped)[0].data).toBeDefined();
  });
});

it('reads stations that are keyed by code, or come from GraphQL', () => {
  const pasila = { stationShortCode: 'PSL', stationName: 'Pasila', stationUICCode: 10 };
  const keyed = { PSL: { stationName: 'Pasila', stationUICCode: 1000010 }, HKI: 'Helsinki', TKL: {} };
  for (const payload of [keyed, { stations: keyed }]) {
    expect(read('stations', payload)).toMatchObject([
      { data: pasila },
      { data: { stationShortCode: 'HKI', stationName: 'Helsinki' } },
      { errors: ['stationName is missing; it is mandatory'] },
    ]);
  }
  const stations = [{ shortCode: 'PSL', name: 'Pasila', uicCode: 10, location: [24.9, 60.2] }];
  expect(read('stations', { data: { stations } })[0].data).toEqual({
    ...pasila,
    longitude: 24.9,
    latitude: 60.2,
  });
});

describe("a train of Digitraffic's GraphQL", () => {
  const [run, row] = [
    { trainNumber: 1, departureDate: '2026-03-02', version: '7' },
    { type: 'ARRIVAL', scheduledTime: '2026-03-02T06:00:00Z', actualTime: null },
  ];
  const answer = (station) => {
    const train = {
      ...run,
      commuterLineid: 'P',
      operator: { shortCode: 'vr' },
      trainType: { name: 'T', trainCategory: { name: 'Cargo' } },
      timeTableRows: Array(2).fill({ ...row, station, causes: [{ categoryCode: { code: 'L' } }] }),
    };
    return { data: { trainsByDepartureDate: [train] } };
  };

  it('is read as that of /trains', () => {
    const rest = { ...row, stationShortCode: 'PSL', stationUICCode: 10, causes: [{ categoryCode: 'L' }] };
    const names = { commuterLineID: 'P', operatorShortCode: 'vr', trainType: 'T', trainCategory: 'Cargo' };
    const results = read('timetable', answer({ shortCode: 'PSL', uicCode: 1000010 }));
    expect(results).toEqual(read('timetable', { ...run, ...names, timeTableRows: [rest, rest] }));
    expect(results).toMatchObject([{ data: { ...names, carriesPassengers: false }, warnings: [] }]);
  });

  it('gets one error if the query left out the station codes', () => {
    expect(read('timetable', answer({ name: 'Pasila' }))).toEqual([
      { errors: [expect.stringContaining('GraphQL')] },
    ]);
  });
});

it.each([
  '2026-03-02 06:25:00Z',
  '2026-03-02 08:25:00',
  '2026-03-02 08:25:00+02',
  '2026-03-02 08:25:00.0000000 +02:00',
  '2026-03-02 06:25:00 UTC',
  '2026-03-02 06:25:00,000 gmt',
  '2026-03-02 08:25:00 EET',
  '2026-03-02 08:25:00 +0200 EET',
  '2026-03-02 08:25:00 Europe/Helsinki',
  '2026-03-02T08:25:00+02:00[Europe/Helsinki]',
  '2026-03-02-08.25.00.000000',
])('reads the time stamp %s', (timeStamp) => {
  expect(read('routeset', { ...ROUTE, timeStamp, departureDate: timeStamp })).toMatchObject([
    { data: { timeStamp: '2026-03-02T06:25:00.000Z', departureDate: '2026-03-02' }, warnings: [] },
  ]);
});

it.each([1000010, '1000010', '10 00010', '001000010'])(
  'reads the UIC code %s as station 10',
  (stationUICCode) => {
    const routeEnd = { stationInformation: { stationCode: 'PSL', stationUICCode } };
    expect(read('routeset', { ...ROUTE, routeEnd })[0].data.routeEnd.stationInformation.stationUICCode).toBe(
      '10',
    );
  },
);
