export const MAPPING = `Envelope.Body.Set.(
  $assert(\`@type\` = "TRAIN", "no such type: " & \`@type\`);
  $forever := function($n) { $forever($n + 1) };
  {
    "messageId": Train = "0" ? $forever(0) : Train,
    "timeStamp": $now(),
    "clientSystem": "ACME",
    "trainNumber": Train,
    "departureDate": "2026-03-02",
    "routeType": "T",
    "routeStart": { "sectionId": "E201" },
    "intermediateRouteSections": [Via.{ "sectionId": $ }],
    "routeEnd": {
      "sectionId": To.\`#text\`,
      "stationInformation": { "stationCode": To.\`@at\`, "stationUICCode": "10", "commercialTrackId": "5" }
    }
  }
)`;

export const soap = (train, { type = 'TRAIN', to = '<a:To at="PSL">005</a:To>' } = {}) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:a="urn:acme"><s:Body>
<a:Set type="${type}"><a:Train>${train}</a:Train><a:Via>018</a:Via>${to}</a:Set>
</s:Body></s:Envelope>`;
