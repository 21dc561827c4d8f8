import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { xmlDocument } from '@kulkutie/formats';
import type { RouteSet } from '@kulkutie/kinds';
import { figure, printTable } from './figures';
import { NationalMix } from './national-mix';
import { type Cost, cpuOf } from './platform';
import { type Scenario, trainsAt } from './scenario';
import type { Payload } from './sending';

const TURNS = 3;
const ROUNDS_A_TURN = 4;

const MAPPING = `(
  $section := function($s) {
    {
      "sectionId": $s.\`@id\`,
      "stationInformation": $s.Station ? {
        "stationCode": $s.Station, "stationUICCode": $s.Uic, "commercialTrackId": $s.Track
      }
    }
  };
  Envelope.Body.SetRoute.{
    "messageId": Serial, "timeStamp": At, "clientSystem": System,
    "trainNumber": Train, "departureDate": Day, "routeType": Type,
    "routeStart": $section(From),
    "intermediateRouteSections": [Via.$section($)],
    "routeEnd": $section(To)
  }
)`;

function inSoap({ kind, bytes }: Payload): Payload {
  const route = JSON.parse(String(bytes)) as RouteSet;
  const section = ({ sectionId, stationInformation: at }: RouteSet['routeEnd']): object => ({
    '@id': sectionId,
    Station: at?.stationCode,
    Uic: at?.stationUICCode,
    Track: at?.commercialTrackId,
  });
  const SetRoute = {
    Serial: route.messageId,
    At: route.timeStamp,
    System: route.clientSystem,
    Train: route.trainNumber,
    Day: route.departureDate,
    Type: route.routeType,
    From: route.routeStart && section(route.routeStart),
    Via: route.intermediateRouteSections?.map(section),
    To: section(route.routeEnd),
  };
  const envelope = { '@xmlns:s': 'http://schemas.xmlsoap.org/soap/envelope/', 's:Body': { SetRoute } };
  return { kind, bytes: Buffer.from(xmlDocument(JSON.parse(JSON.stringify({ 's:Envelope': envelope })))) };
}

/** Route sets alone, as our JSON and as a supplier's SOAP. */
export const mapped: Scenario = async (platform, scale) => {
  const mix = new NationalMix(trainsAt(scale));
  const routes = (): Payload[] => mix.next(ROUNDS_A_TURN, { versions: 0 });
  const file = join(platform.running.dataDir, 'soap.jsonata');
  writeFileSync(file, MAPPING);
  const apply = (): Promise<unknown> => platform.running.cli(['mapping', 'apply', 'ctc', 'routeset', file]);
  await platform.serve([...mix.plans(), ...routes()]);
  await apply();
  await platform.serve(routes().map(inSoap));
  const ingest = platform.pids.get('ingest');
  platform.guests.set('mapping', parseInt(readFileSync(`/proc/${ingest}/task/${ingest}/children`, 'utf8')));

  const costs: Cost[] = [];
  let count = 0;
  for (let turn = 1; turn <= TURNS; turn++) {
    const [plain, soap] = [routes(), routes().map(inSoap)];
    await platform.running.cli(['mapping', 'remove', 'ctc', 'routeset']);
    costs[0] = await platform.measure('plain', () => platform.serve(plain), false);
    await apply();
    costs[1] = await platform.measure('mapped', () => platform.serve(soap), turn === TURNS);
    count += plain.length;
  }
  const [plain = NaN, soap = NaN] = costs.map((cost) => (1000 * cpuOf(cost)) / count);
  printTable(
    ['', 'Our JSON', 'Mapped SOAP', 'Ratio'],
    [['Processor time for a route set', figure(plain, 'ms'), figure(soap, 'ms'), (soap / plain).toFixed(2)]],
  );
  return [{ name: 'a mapped route set, to a plain one', value: soap / plain, atMost: 2 }];
};
