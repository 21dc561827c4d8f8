// SIRI Estimated Timetable in the Nordic profile. The schema fixes the order of the elements.
import { isoTime } from '@kulkutie/basics';
import { EXTRA_ROUTE } from './gtfs';
import { asId, platformId } from './names';
import { eventsOf, isMoved, isTimed, running, type Stop, type StopEvent, type Trip } from './trip';

const SOURCE = 'KULKUTIE';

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
  const { stops, listing } = trip;
  const behind = stops.findLastIndex((stop) => (running(stop.departure) ?? running(stop.arrival))?.over) + 1;
  const times = timesOf(trip);
  const calls = stops.map((stop, index) =>
    callOf(stop, index + 1, { isRecorded: index < behind, isExtra: listing && !stop.listed, times }),
  );
  const served = trip.cancelled ? stops : stops.filter(({ cancelled }) => !cancelled);
  const leaving = served.filter(({ departure }) => trip.cancelled || running(departure));
  const heading = leaving.find(({ departure }) => !departure?.over) ?? leaving.at(-1);
  const journey = group('EstimatedVehicleJourney', [
    element('LineRef', listing ? asId(trip.routeName) : EXTRA_ROUTE),
    element('DirectionRef', asId((listing ?? trip).stops.at(-1)?.stationCode ?? '')),
    listing
      ? group('FramedVehicleJourneyRef', [
          element('DataFrameRef', trip.serviceDate),
          element('DatedVehicleJourneyRef', trip.id),
        ])
      : element('EstimatedVehicleJourneyCode', trip.id) + element('ExtraJourney', 'true'),
    element('Cancellation', trip.cancelled && 'true'),
    element('VehicleMode', 'rail'),
    element('PublishedLineName', trip.routeName),
    element('OriginName', served[0]?.name),
    element('DestinationName', heading?.headsign),
    element('Monitored', 'true'),
    element('DataSource', SOURCE),
    element('VehicleRef', asId(trip.trainNumber)),
    group('RecordedCalls', calls.slice(0, behind)),
    group('EstimatedCalls', calls.slice(behind)),
    element('IsCompleteStopSequence', 'true'),
  ]);
  return `${journey}\n`;
}

/**
 * A planner takes the schedule for a call with no time, even a cancelled one, and then drops the journey as running
 * backwards. So all have a time or none has, and one that is cancelled takes that of a neighbour that runs.
 */
function timesOf({ stops }: Trip): Map<StopEvent, number> {
  if (!stops.some(isTimed)) return new Map();
  const events = stops.flatMap(eventsOf);
  let last = events.find(running)?.expected ?? NaN;
  return new Map(events.map((event) => [event, (last = running(event)?.expected ?? last)]));
}

interface Standing {
  readonly isRecorded: boolean;
  readonly isExtra?: boolean;
  readonly times: ReadonlyMap<StopEvent, number>;
}

function callOf(stop: Stop, order: number, standing: Standing): string {
  const { isRecorded, isExtra, times } = standing;
  const isGuess = (event: StopEvent): boolean =>
    !event.cancelled &&
    (event.delayUnknown ??
      (times.has(event) && event.timeSource !== 'ACTUAL' && event.timeSource !== 'ESTIMATE'));
  // The profile allows one assignment in a call, and has it on the arrival where there is one.
  const assignment = isMoved(stop)
    ? group(stop.arrival ? 'ArrivalStopAssignment' : 'DepartureStopAssignment', [
        element('AimedQuayRef', platformId(stop.stationCode, stop.aimedTrack)),
        element('ExpectedQuayRef', platformId(stop.stationCode, stop.shownTrack)),
      ])
    : '';
  return group(isRecorded ? 'RecordedCall' : 'EstimatedCall', [
    element('StopPointRef', platformId(stop.stationCode, stop.shownTrack)),
    element('Order', String(order)),
    element('StopPointName', stop.name),
    element('ExtraCall', isExtra && 'true'),
    element('Cancellation', stop.cancelled && 'true'),
    element('PredictionInaccurate', eventsOf(stop).some(isGuess) && 'true'),
    element('DestinationDisplay', !isRecorded && stop.headsign),
    stop.arrival ? eventOf('Arrival', stop.arrival, standing) + assignment : '',
    stop.departure ? eventOf('Departure', stop.departure, standing) : '',
    stop.arrival ? '' : assignment,
  ]);
}

function eventOf(side: 'Arrival' | 'Departure', event: StopEvent, { isRecorded, times }: Standing): string {
  const { scheduled, cancelled } = event;
  const expected = times.get(event);
  const time = expected === undefined ? undefined : timeOf(expected);
  const isActual = isRecorded && !cancelled && event.timeSource === 'ACTUAL';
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

function statusOf({ cancelled, isLate, timeSource }: StopEvent): string | undefined {
  if (cancelled) return 'cancelled';
  if (isLate) return 'delayed';
  return timeSource === 'SCHEDULE' ? undefined : 'onTime';
}

function timeOf(seconds: number): string {
  return `${isoTime(seconds * 1000).slice(0, -5)}Z`;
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
