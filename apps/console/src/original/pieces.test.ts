import fc from 'fast-check';
import { piecesOf } from './pieces';

/** The marked text, with `…` after it where the field is missing from it. */
function marked(text: string, field: string, message = ''): string {
  const pieces = piecesOf(text, [field], [message]).filter(({ within }) => within.length > 0);
  return pieces.map((piece) => piece.text + (piece.ends[0]?.isMissing ? '…' : '')).join('');
}

const JSON_ROUTE = `{"messageId": 0, "note": "\\"routeType\\": 1", "routeType": "X",
  "intermediateRouteSections": [{"sectionId": "V1"}, {"sectionId": ""}],
  "routeEnd": {"sectionId": "005", "stationInformation": {"stationCode": "PSL"}}}`;

const XML_ROUTE = `<?xml version="1.0"?>
<s:Envelope xmlns:s="urn:s"><s:Body><r:RouteSetMessage xmlns:r="urn:r">
  <!-- <RouteType>Ä😀</RouteType> -->
  <r:ROUTETYPE note="a>b">X</r:ROUTETYPE>
  <IntermediateRouteSection><SectionID>V1</SectionID></IntermediateRouteSection>
  <IntermediateRouteSection><SectionID/></IntermediateRouteSection>
  <RouteEnd><StationInformation>
    <CommercialStationTrackID>5?</CommercialStationTrackID>
  </StationInformation></RouteEnd>
</r:RouteSetMessage></s:Body></s:Envelope>`;

const SAVED_AS: [string, (text: string) => string][] = [
  ['as it is', (text) => text],
  ['with a byte order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}\r\n`],
  ['after blank lines', (text) => `\n\n  ${text}`],
];

describe.each(SAVED_AS)('a message saved %s', (_, saved) => {
  it.each([
    ['routeType', '"routeType": "X"'],
    ['intermediateRouteSections[1].sectionId', '"sectionId": ""'],
    ['routeEnd.stationInformation.stationUICCode', '"stationInformation": {…'],
    ['timeStamp', '{…'],
  ])('has %s marked in JSON', (field, expected) => {
    expect(marked(saved(JSON_ROUTE), field)).toBe(expected);
    expect(marked(saved(`[${JSON_ROUTE}]`), field)).toBe(expected);
  });

  it.each([
    ['routeType', '<r:ROUTETYPE note="a>b">X</r:ROUTETYPE>'],
    ['intermediateRouteSections[0].sectionId', '<SectionID>V1</SectionID>'],
    ['intermediateRouteSections[1].sectionId', '<SectionID/>'],
    [
      'routeEnd.stationInformation.commercialTrackId',
      '<CommercialStationTrackID>5?</CommercialStationTrackID>',
    ],
    ['routeEnd.stationInformation.stationUICCode', '<StationInformation>…'],
    ['timeStamp', '<r:RouteSetMessage xmlns:r="urn:r">…'],
  ])('has %s marked in XML', (field, expected) => {
    expect(marked(saved(XML_ROUTE), field)).toBe(expected);
  });
});

it.each([
  ['timeStamp', '"messageTime":"soon"'],
  ['routeStart.stationInformation.stationCode', '"stationCode":"A"'],
  ['intermediateRouteSections[0].stationInformation.stationCode', '"stationCode":"B"'],
  ['routeEnd.stationInformation.stationCode', '"stationCode":"C"'],
])('finds %s in the form of Digitraffic', (field, expected) => {
  const routesections = ['A', 'B', 'C'].map((stationCode) => ({ sectionId: '1', stationCode }));
  expect(marked(JSON.stringify({ messageTime: 'soon', routesections }), field)).toBe(expected);
});

const WRAPPED_SECTIONS = `<Body><Route><RouteType>T</RouteType><ArrayOfIntermediateRouteSection>
  <IntermediateRouteSection><SectionID>A</SectionID></IntermediateRouteSection>
  <IntermediateRouteSection><SectionID>B</SectionID></IntermediateRouteSection>
</ArrayOfIntermediateRouteSection><RouteEnd SectionID="?"/></Route></Body>`;

it.each([
  [`{"id": 1, "routeId": 2, "data": ${JSON_ROUTE}}`, 'routeType', '"routeType": "X"'],
  [`{"RouteSetMessage": ${JSON_ROUTE}}`, 'timeStamp', '"RouteSetMessage": {…'],
  ['{"s:Body": {"r:RouteEnd": [{"r:SectionID": 5}]}}', 'routeEnd.sectionId', '"r:SectionID": 5'],
  ['{"data": {"trains": [{"trainNumber": "x"}]}}', 'trainNumber', '"trainNumber": "x"'],
  ['{"stations": [{"stationName": 5, "type": "STATION"}]}', 'stationName', '"stationName": 5'],
  [
    '{"routeType": "T", "Sections": {"IntermediateRouteSection": [{}, {"sectionId": 5}]}}',
    'intermediateRouteSections[1].sectionId',
    '"sectionId": 5',
  ],
  [WRAPPED_SECTIONS, 'intermediateRouteSections[1].sectionId', '<SectionID>B</SectionID>'],
  [WRAPPED_SECTIONS, 'intermediateRouteSections[0].stationInformation', '<IntermediateRouteSection>…'],
  [WRAPPED_SECTIONS, 'routeEnd.sectionId', '<RouteEnd SectionID="?"/>'],
  ['{"version": 1, "workParts": [{"id": 1, "name": "A"}]}', 'id', '{…'],
])('looks through the envelopes and wrappers of message %#', (text, field, expected) => {
  expect(marked(text, field)).toBe(expected);
});

it('finds an English path in the Finnish form of RUMA', () => {
  expect(marked('{"tyonosat": [{"numero": 1}, {"numero": -1}]}', 'workParts[1].partIndex')).toBe(
    '"numero": -1',
  );
});

it.each([
  ['{"a": 1 ?"b": 2}', '{"a": 1 '],
  ['{"a": [1, 2\n', '{"a": [1, '],
  ['<a><b></a>', '<a><b></a'],
  ['<a><b>x', '<a><b>'],
  ['<a>R & D</a>', '<a>R '],
  ['<a><!-- & -->&amp; R&D <b>x;</b></a>', '<a><!-- & -->&amp; R'],
])('marks where %j stops being readable', (text, before) => {
  const [intact, broken] = piecesOf(text, ['']);
  expect([intact?.text, broken?.within]).toEqual([before, [0]]);
});

it('marks nothing for a fault of a whole, readable message', () => {
  expect(marked(JSON_ROUTE, '')).toBe('');
});

it.each([
  ['{"routeType": "T", "routeType": "X"}', 'routeType', '"routeType": "X"'],
  ['{"tyonosat": [{"selite": 5}]}', 'workParts[0].description', '"selite": 5'],
  ['{"kuvaus": null, "rajoite": {"rajoiteKuvaus": 5}}', 'description', '"rajoiteKuvaus": 5'],
  ['{"rajoite": {"akselipainoMax": "x"}}', 'axleWeightMax', '"akselipainoMax": "x"'],
  ['{"workParts": [{"numero": -1}]}', 'workParts[0].partIndex', '"numero": -1'],
])('marks in %s the value that was read', (text, field, expected) => {
  expect(marked(text, field)).toBe(expected);
});

it.each([
  ['id;kind\r\n1;swich\r\n', 'kind is "swich"; it must be', 'swich'],
  ['<1>,"a,b",TPE', 'kind is "a,b"; it must be', '"a,b"'],
  ['x,x,TPE', 'kind is "x"; it must be', 'x,x,TPE'],
  ['id,kind\n1,', 'kind is missing', '1,…'],
])('marks the cell or the row of the CSV %j', (text, message, expected) => {
  expect(marked(text, 'kind', message)).toBe(expected);
});

it('keeps a mark inside another', () => {
  const pieces = piecesOf('{"a": {"b": 1}}', ['a', 'a.b']);
  expect(pieces.map(({ text, within }) => [text, within])).toEqual([
    ['{', []],
    ['"a": {', [0]],
    ['"b": 1', [0, 1]],
    ['}', [0]],
    ['}', []],
  ]);
});

it.each(['[', '{"a":', '<a>'])('survives %s nested 100,000 deep', (opening) => {
  const text = opening.repeat(100_000);
  expect(
    piecesOf(text, ['', 'a.a'])
      .map((piece) => piece.text)
      .join(''),
  ).toBe(text);
});

it('never loses or changes a character, however the message is damaged', () => {
  const fields = ['', 'routeType', 'routeEnd', 'routeEnd.sectionId', 'intermediateRouteSections[1].x'];
  const damage = [fc.constantFrom(JSON_ROUTE, XML_ROUTE), fc.nat(500), fc.nat(500), fc.string()] as const;
  fc.assert(
    fc.property(...damage, (whole, at, cut, added) => {
      const text = whole.slice(0, at) + added + whole.slice(at + cut);
      expect(
        piecesOf(text, fields)
          .map((piece) => piece.text)
          .join(''),
      ).toBe(text);
    }),
    { seed: 6, numRuns: 500 },
  );
});
