// Stored events point into this text, so changing one character of it damages every log.

const ROUTE_SET =
  '{"messageId":1000000,"timeStamp":"2027-01-01T00:00:00.000Z","clientSystem":"ESKO","trainNumber":"100","departureDate":"2027-01-01","routeType":"T","routeStart":{"sectionId":"E101","stationInformation":{"stationCode":"AAA","stationUICCode":"100"}},"intermediateRouteSections":[{"sectionId":"V001"},{"sectionId":"V002"},{"sectionId":"V003"},{"sectionId":"V004"}],"routeEnd":{"sectionId":"001","stationInformation":{"stationCode":"AAA","stationUICCode":"100","commercialTrackId":"1"}}}';

const ROUTE_SET_XML = `<?xml version="1.0" encoding="UTF-8"?>
<RouteSetMessage>
  <MessageID>1000000</MessageID>
  <TimeStamp>2027-01-01T00:00:00.000Z</TimeStamp>
  <ClientSystem>ESKO</ClientSystem>
  <TrainNumber>100</TrainNumber>
  <DepartureDate>2027-01-01</DepartureDate>
  <RouteType>T</RouteType>
  <RouteStart><SectionID>E101</SectionID><StationInformation><StationCode>AAA</StationCode><StationUICCode>100</StationUICCode></StationInformation></RouteStart>
  <IntermediateRouteSection><SectionID>V001</SectionID></IntermediateRouteSection>
  <IntermediateRouteSection><SectionID>V002</SectionID></IntermediateRouteSection>
  <RouteEnd><SectionID>001</SectionID><StationInformation><StationCode>AAA</StationCode><StationUICCode>100</StationUICCode><CommercialTrackID>1</CommercialTrackID></StationInformation></RouteEnd>
</RouteSetMessage>
`;

const OTHER_INPUT = [
  '{"version":1,"messageTime":"2027-01-01T00:00:00.000Z","routesections":[{"sectionId":"E101","stationCode":"AAA"},{"sectionId":"001","stationCode":"AAA","commercialTrackId":"1"}]}',
  '{"trainNumber":100,"departureDate":"2027-01-01","operatorUICCode":10,"operatorShortCode":"vr","trainType":"HL","trainCategory":"Commuter","commuterLineID":"","runningCurrently":false,"cancelled":false,"version":1,"timetableType":"REGULAR","timetableAcceptanceDate":"2027-01-01T00:00:00.000Z","timeTableRows":[{"stationShortCode":"AAA","stationUICCode":100,"countryCode":"FI","type":"ARRIVAL","trainStopping":true,"commercialStop":true,"commercialTrack":"1","cancelled":false,"scheduledTime":"2027-01-01T00:00:00.000Z","liveEstimateTime":"2027-01-01T00:00:00.000Z","estimateSource":"COMBOCALC","actualTime":"2027-01-01T00:00:00.000Z","differenceInMinutes":0,"causes":[]},',
  '{"trainNumber":"100","departureDate":"2027-01-01","version":1,"cancelled":false,"trainType":"IC","trainCategory":"Long-distance","timeTableRows":[{"stationShortCode":"AAA","stationUICCode":100,"type":"DEPARTURE","scheduledTime":"2027-01-01T00:00:00.000Z","commercialStop":true,"commercialTrack":"1","cancelled":false},{"stationShortCode":"AAA","stationUICCode":100,"type":"ARRIVAL","scheduledTime":"2027-01-01T00:00:00.000Z","commercialStop":false,"cancelled":false}]}',
  '{"id":"1.2.246.586.7.1.1","version":1,"state":"ACTIVE","organization":"","created":"","modified":"","description":"","limitation":"","startDate":"","endDate":"","workParts":[{"partIndex":1,"startDay":"","locations":[{"locationType":"WORK","operatingPointId":"1.2.246.586.1.39.1","identifierRanges":[{"elementRanges":[{"elementId1":"1.2.246.586.1.24.1","elementId2":"","trackIds":[],"specifiers":[]}],"location":[',
];

const DECISIONS = [
  '"change":{"latest":true,"differences":[]}}{"stationName":"","stationNames":{"fi":"","passengerTraffic":true,"longitude":2,"latitude":6',
  '{"kind":"routeset","sender":"","msgId":"","index":0,"errors":[{"code":"ERR1","field":"","message":" is missing; it must be "}],"warnings":[],"about":{"messageId":"","stationCodes":["',
  '{"severity":"CONFLICT","reason":"","elementId":"","elementName":"","notificationId":"","notificationVersion":1,"notificationKind":"trackwork","overlaps":[{"text":"A route for train ',
  '{"change":"CHANGED","trainNumber":"100","departureDate":"2027-01-01","stationCode":"AAA","callId":"2027-01-01-100-AAA-1","appliesTo":["ARRIVAL","DEPARTURE"],"scheduledTime":"2027-01-01T00:00:00.000Z","plannedTrack":"1","previousTrack":"1","track":"2","source":"ROUTE","routeSetAt":"2027-01-01T00:00:00.000Z","causedBy":"","text":{"fi":": raidemuutos. Juna  pysähtyy raiteella 2 (aiemmin raide 1).","sv":": spårändring. Tåg  stannar på spår 2 i stället för spår 1.","en":": track change. Train  stops at track 2 instead of track 1."}}',
  '"outcome":"CHANGED","reason":"other-track","changes":[{"change":"RESTORED","source":"TIMETABLE","withdrawable":true,"reason":"no-passengers","role":"start","whole":{"judgements":1,"caughtUp":true},"order":[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,',
  '{"rules":2,"trainNumber":"100","departureDate":"2027-01-01","routeType":"T","routeSetAt":"2027-01-01T00:00:00.000Z","routeEnd":"AAA/001","timetableVersion":1,"stations":[{"stationCode":"AAA","track":"1","role":"end","outcome":"NOTHING","reason":"already-shown","call":{"id":1,"scheduledTime":"2027-01-01T00:00:00.000Z"},"rows":["ARRIVAL","DEPARTURE"],"latenessSeconds":0}],"state":{"calls":[{"id":1,"stationCode":"AAA","ARRIVAL":{"at":1800000000000,"track":"1","stop":true,"planned":"1","shown":"1","route":{"track":"1","end":"AAA/001","setAt":1800000000000},"matchedAt":1800000000000,"told":true},"DEPARTURE":{"at":1800000000000,"track":"1","stop":true,"planned":"1","shown":"1"},"left":{"track":"1","end":"AAA/001","setAt":1800000000000}}],"lastMatch":{"call":1,"row":"ARRIVAL","at":1800000000000}}}{"time":"2027-01-01T00:00:00.000Z","causedBy":"',
  '{"rulesVersion":1,"ranges":[{"destination":"all","first":{"stream":"routeset-2027-01-01-100","revision":1,"id":""},"last":{"stream":"judgement-2027-01-01-100","revision":1,"id":""},"count":1},{"destination":"traveller","first":{"stream":"timetable-"}],"sequences":{"(rejections)":0,"all":1,"miku":1,"traveller":1,"liike":1},"through":{"stream":"","digest":"","deliveredAt":"","acknowledged":',
  '"format":"digitraffic","format":"xml","bytes":{"encoding":"deflate-base64","content":"',
  '{"time":"2027-01-01T00:00:00.000Z","origin":{"sender":"esko","receipt":{"at":1800000000000,"sequence":1000000,"index":0},"msgId":"","format":"json","bytes":{"encoding":"utf8","content":"',
];

const META =
  '\0{"time":"2027-01-01T00:00:00.000Z","origin":{"sender":"esko","receipt":{"at":1800000000000,"sequence":1000000,"index":0},"format":"json"},"attachments":{"original":"';

/** What events usually say. The commonest is last, as deflate spends less on what is near. */
export const DICTIONARY = Buffer.from(
  [ROUTE_SET_XML, ...OTHER_INPUT, ...DECISIONS, ROUTE_SET, META].join(''),
);

/** The same texts as format 2 joined them. It kept an original in `meta`, as a JSON string. */
export const FORMAT_2_DICTIONARY = Buffer.from(
  [
    ...[...OTHER_INPUT, ROUTE_SET_XML, ROUTE_SET].map((text) => `${JSON.stringify(text)}}}}`),
    ...OTHER_INPUT,
    ...DECISIONS,
    ROUTE_SET,
  ].join(''),
);
