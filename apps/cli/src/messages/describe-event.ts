import { helsinkiText, printable } from '@kulkutie/basics';
import type { KulkutieEvent, RouteSet } from '@kulkutie/client';
import { type CloudEvent, kindOfType, REJECTED, type Rejection } from '@kulkutie/contracts';
import { faultLines } from './verdict-report';

export type Tailed = KulkutieEvent | (CloudEvent<Rejection> & { readonly type: typeof REJECTED });

/** An event as a line for people, with a line more for each fault of a rejection. */
export function describeEvent(event: Tailed): string[] {
  const time = helsinkiText(event.time);
  const kind = kindOfType(event.type) ?? 'rejected';
  const line = printable(`${time}  ${kind.padEnd(11)}  ${wordsOf(event).filter(Boolean).join(' ')}`);
  return event.type === REJECTED ? [line, ...faultLines(event.data)] : [line];
}

function wordsOf({ type, data, id }: Tailed): (string | false | undefined)[] {
  switch (type) {
    case 'kulkutie.routeset.v1':
      return [
        `${data.routeType} route`,
        data.trainNumber && `for train ${data.trainNumber}`,
        data.routeStart && `from ${nameOf(data.routeStart)}`,
        `to ${nameOf(data.routeEnd)}`,
        `(${[data.clientSystem, data.messageId].filter(Boolean).join(' ')})`,
      ];
    case 'kulkutie.trackchange.v1':
      return [
        `${data.change} train ${data.trainNumber} at ${data.stationCode}`,
        `track ${data.previousTrack ?? 'none'} -> ${data.track}${data.source === 'TIMETABLE' ? ' by a new timetable' : ''}:`,
        data.text.en,
      ];
    case 'kulkutie.timetable.v1':
      return [
        `train ${data.trainNumber} on ${data.departureDate}`,
        `from ${data.timeTableRows[0]?.stationShortCode} to ${data.timeTableRows.at(-1)?.stationShortCode},`,
        `version ${data.version}`,
        data.cancelled && '(cancelled)',
        data.latest === false && '(an old version, not in force)',
      ];
    case 'kulkutie.stations.v1':
      return [data.stationShortCode, data.stationName];
    case 'kulkutie.elements.v1':
      return [data.kind, data.station, data.name, data.id];
    case 'kulkutie.trackwork.v1':
    case 'kulkutie.restriction.v1':
      return [`${data.id} version ${data.version}`, data.state, data.limitation];
    case 'kulkutie.conflict.v1':
      return [`${data.severity}:`, data.text];
    case REJECTED:
      return [`${data.kind} from ${data.sender}`, id];
  }
}

function nameOf({ sectionId, stationInformation: station }: RouteSet['routeEnd']): string {
  const spot = station?.commercialTrackId ? `track ${station.commercialTrackId}` : sectionId;
  return [station?.stationCode, spot].filter(Boolean).join(' ');
}
