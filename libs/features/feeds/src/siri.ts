// SIRI Estimated Timetable in the Nordic profile. The schema fixes the order of the elements.
import { asId, isMoved, platformId, type Stop, type StopEvent, type Trip } from './trip';

const SOURCE = 'KULKUTIE';
const ON_TIME_SECONDS = 60;

/** What comes before and after the journeys. */
export function siriEnvelope(timestamp: number, isEmpty: boolean): [head: string, tail: string] {
  const responded = element('ResponseTimestamp', timeOf(timestamp));
  // The schema wants a delivery in each answer, and a journey in each estimated timetable. This other one may be empty.
  const delivery = isEmpty ? 'VehicleMonitoringDelivery' : 'EstimatedTimetableDelivery';
  const head =
    '<?xml version="1.0" encoding="UTF-8"?>\n<Siri xmlns="http://www.siri.org.uk/siri" version="2.1">' +
    `<ServiceDelivery>${responded}${element('ProducerRef', SOURCE)}` +
    `<${delivery} version="2.1">${responded}`;
  const tail = `</${delivery}></ServiceDelivery></Siri>\n`;
  if (isEmpty) return [head, tail];
  return [
    `${head}<EstimatedJourneyVersionFrame>${element('RecordedAtTime', timeOf(timestamp))}\n`,
    `</EstimatedJourneyVersionFrame>${tail}`,
  ];
}

export function estimatedJourney(trip: Trip): string {
  const { stops } = trip;
  const behind = stops.findLastIndex(({ arrival, departure }) => (departure ?? arrival)?.isActual) + 1;
  const calls = stops.map((stop, index) => callOf(stop, index + 1, index < behind));
  const served = trip.cancelled ? stops : stops.filter(({ cancelled }) => !cancelled);
  const journey = group('EstimatedVehicleJourney', [
    element('LineRef', trip.routeId),
    element('DirectionRef', asId(stops.at(-1)?.stationCode ?? '')),
    group('FramedVehicleJourneyRef', [
      element('DataFrameRef', trip.serviceDate),
      element('DatedVehicleJourneyRef', trip.id),
    ]),
    element('Cancellation', trip.cancelled && 'true'),
    element('VehicleMode', 'rail'),
    element('PublishedLineName', trip.routeName),
    element('OriginName', served[0]?.name),
    element('DestinationName', served.at(-1)?.name),
    element('Monitored', 'true'),
    element('DataSource', SOURCE),
    element('VehicleRef', asId(trip.trainNumber)),
    group('RecordedCalls', calls.slice(0, behind)),
    group('EstimatedCalls', calls.slice(behind)),
    element('IsCompleteStopSequence', 'true'),
  ]);
  return `${journey}\n`;
}

function callOf(stop: Stop, order: number, isRecorded: boolean): string {
  // The profile allows one assignment in a call, and has it on the arrival where there is one.
  const assignment = isMoved(stop)
    ? group(stop.arrival ? 'ArrivalStopAssignment' : 'DepartureStopAssignment', [
        element('AimedQuayRef', platformId(stop.stationCode, stop.plannedTrack)),
        element('ExpectedQuayRef', platformId(stop.stationCode, stop.shownTrack)),
      ])
    : '';
  return group(isRecorded ? 'RecordedCall' : 'EstimatedCall', [
    element('StopPointRef', platformId(stop.stationCode, stop.shownTrack)),
    element('Order', String(order)),
    element('StopPointName', stop.name),
    element('Cancellation', stop.cancelled && 'true'),
    stop.arrival ? eventOf('Arrival', stop.arrival, isRecorded) + assignment : '',
    stop.departure ? eventOf('Departure', stop.departure, isRecorded) : '',
    stop.arrival ? '' : assignment,
  ]);
}

function eventOf(side: 'Arrival' | 'Departure', event: StopEvent, isRecorded: boolean): string {
  const { scheduled, predicted, cancelled } = event;
  const time = predicted === undefined ? undefined : timeOf(predicted);
  const isActual = isRecorded && event.isActual;
  const actual = element(`Actual${side}Time`, isActual && time);
  const status = element(`${side}Status`, (cancelled || !isRecorded) && statusOf(event));
  const platform = element(`${side}PlatformName`, event.shownTrack ?? undefined);
  // That passengers may alight and board is the schema's default. To say so would add a fifth to the feed.
  const activity = cancelled && (side === 'Arrival' ? 'noAlighting' : 'noBoarding');
  return (
    element(`Aimed${side}Time`, timeOf(scheduled)) +
    element(`Expected${side}Time`, !isActual && time) +
    (isRecorded && side === 'Departure' ? platform + actual + status : actual + status + platform) +
    element(`${side}BoardingActivity`, activity)
  );
}

function statusOf({ cancelled, predicted, scheduled }: StopEvent): string | undefined {
  if (cancelled) return 'cancelled';
  if (predicted === undefined) return undefined;
  return predicted - scheduled < ON_TIME_SECONDS ? 'onTime' : 'delayed';
}

function timeOf(seconds: number): string {
  return `${new Date(seconds * 1000).toISOString().slice(0, -5)}Z`;
}

function element(name: string, text: string | false | undefined): string {
  if (!text) return '';
  // XML cannot hold control characters, even escaped.
  const escaped = text.replace(/[&<>\p{Cc}\uFFFE\uFFFF]/gu, (sign) =>
    '&<>'.includes(sign) ? `&#${sign.charCodeAt(0)};` : ' ',
  );
  return `<${name}>${escaped}</${name}>`;
}

function group(name: string, children: readonly string[]): string {
  return children.length === 0 ? '' : `<${name}>${children.join('')}</${name}>`;
}
